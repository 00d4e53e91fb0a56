import DataLoader from 'dataloader';
import { channels } from '../telemetry.js';
import { type Inquiry, objectsIn } from './inquiry.js';

/** Gives an answer or an error for each inquiry, in order. */
export type AnswerBatch = (inquiries: readonly Inquiry[]) => Promise<unknown[]>;

/** Collects the inquiries of one tick, and has them answered together. */
export function batching(schema: string, answer: AnswerBatch): <Answer>(inquiry: Inquiry<Answer>) => Promise<Answer> {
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
  const loader = new DataLoader<Inquiry, unknown>(
    (inquiries) => (channels.batch.hasSubscribers ? observed : answer)(inquiries),
    { cache: false },
  );
  return <Answer>(inquiry: Inquiry<Answer>) => loader.load(inquiry) as Promise<Answer>;
}
