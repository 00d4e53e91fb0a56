import DataLoader from 'dataloader';
import { isUntranslatable } from '../store/connection/database-error.js';
import type { Store } from '../store/store.js';
import { channels } from '../telemetry.js';
import { type AnswerBatch, type Inquiry, objectsIn } from './inquiry.js';
import { joiningWhileBusy } from './while-busy.js';

/** Collects the inquiries of one tick, or with `batchWhileBusy` of several, and has them answered together. */
export function batching(store: Store, together: AnswerBatch): <Answer>(inquiry: Inquiry<Answer>) => Promise<Answer> {
  const schema = store.database.schemaName;
  const answer: AnswerBatch = (inquiries) => isolatingBadText(together, inquiries);
  const observed: AnswerBatch = async (inquiries) => {
    const start = performance.now();
    const report = (failure?: { error: unknown }): void => {
      const durationMs = performance.now() - start;
      channels.batch.publish({
        schema,
        calls: inquiries.length,
        objects: objectsIn(inquiries),
        durationMs,
        ...failure,
      });
    };
    try {
      const answers = await answer(inquiries);
      report();
      return answers;
    } catch (error) {
      report({ error });
      throw error;
    }
  };
  const send: AnswerBatch = (inquiries) => (channels.batch.hasSubscribers ? observed : answer)(inquiries);
  // In a transaction, a check that waited would fall behind statements that were made after it, such as the commit.
  const mayWait = store.batchWhileBusy && !store.database.link.isTransaction;
  const loader = new DataLoader<Inquiry, unknown>(mayWait ? joiningWhileBusy(send) : send, { cache: false });
  return <Answer>(inquiry: Inquiry<Answer>) => loader.load(inquiry) as Promise<Answer>;
}

/** A name that the database's encoding lacks fails its whole statement. Halving the batch finds whose it is. */
function isolatingBadText(answer: AnswerBatch, inquiries: readonly Inquiry[]): Promise<unknown[]> {
  if (inquiries.length === 1) return answer(inquiries);
  return answer(inquiries).catch(async (error: unknown) => {
    if (!isUntranslatable(error)) throw error;
    const halves = [inquiries.slice(0, inquiries.length >> 1), inquiries.slice(inquiries.length >> 1)];
    const answers = halves.map((half) => isolatingBadText(answer, half).catch((own: unknown) => half.map(() => own)));
    return (await Promise.all(answers)).flat();
  });
}
