import type { AnswerBatch, Inquiry } from './inquiry.js';

/**
 * After a statement is sent, later batches wait at most this long for each other one that was running. So two never
 * wait, which keeps both this process and the database at work. The further away or the slower the database is, the more
 * statements run side by side, and the larger each becomes.
 */
const PATIENCE_MS = 2;

/** With this many objects, a batch would gain little from waiting for more. */
const ENOUGH_OBJECTS = 256;

interface Waiting {
  readonly inquiries: Inquiry[];
  objects: number;
  readonly answers: Promise<unknown[]>;
  readonly timer: NodeJS.Timeout;
  readonly release: () => void;
}

/**
 * Joins the batches that come while statements are running, and sends them together when only one is left. A batch
 * only ever joins a statement that has yet to be sent, so no answer is older than its call.
 */
export function joiningWhileBusy(answer: AnswerBatch): AnswerBatch {
  let running = 0;
  let busyUntil = 0;
  let waiting: Waiting | undefined;

  function sendWaiting(): void {
    clearTimeout(waiting?.timer);
    waiting?.release();
    waiting = undefined;
  }

  async function send(inquiries: readonly Inquiry[]): Promise<unknown[]> {
    busyUntil = performance.now() + PATIENCE_MS * running++;
    try {
      return await answer(inquiries);
    } finally {
      // If each statement that ended made way for another, their number would never come down again.
      if (--running < 2 || !waiting) {
        busyUntil = 0;
        sendWaiting();
      }
    }
  }

  function startWaiting(ms: number): Waiting {
    const inquiries: Inquiry[] = [];
    let release = (): void => {};
    // Through a promise, the statement runs in the async context of its first call, and not of whatever releases it.
    const answers = new Promise<void>((resolve) => {
      release = resolve;
    }).then(() => send(inquiries));
    return { inquiries, objects: 0, answers, timer: setTimeout(sendWaiting, Math.ceil(ms)), release };
  }

  return (inquiries) => {
    const objects = inquiries.reduce((sum, inquiry) => sum + (inquiry.objects.length || 1), 0);
    // A long filter goes alone, and nothing waits for it.
    if (objects >= ENOUGH_OBJECTS) return answer(inquiries);
    if (!waiting) {
      const busyMs = busyUntil - performance.now();
      if (busyMs <= 0) return send(inquiries);
      waiting = startWaiting(busyMs);
    }
    const { answers } = waiting;
    const end = waiting.inquiries.push(...inquiries);
    waiting.objects += objects;
    if (waiting.objects >= ENOUGH_OBJECTS) sendWaiting();
    return answers.then((all) => all.slice(end - inquiries.length, end));
  };
}
