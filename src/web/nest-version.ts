import * as common from '@nestjs/common';
import { oldPeer } from '../support/old-peer.js';

/** Nest does not export its version. This builder came with Nest 9. */
export function refuseOldNest(): void {
  if (!('ConfigurableModuleBuilder' in common)) throw oldPeer('AclModule', '@nestjs/common', 10);
}
