/** A long computation, which yields wherever it may be paused. */
export type Work<T> = Generator<void, T, void>;

const SLICE_MS = 25;

/** Run `work` in slices, so that a page can paint and take input. `onStep` counts its yields. */
export async function perform<T>(work: Work<T>, onStep?: (steps: number) => void): Promise<T> {
  let pauseAt = performance.now() + SLICE_MS;
  for (let steps = 1; ; steps++) {
    const step = work.next();
    if (step.done) return step.value;
    if (performance.now() > pauseAt) {
      onStep?.(steps);
      await nextTask();
      pauseAt = performance.now() + SLICE_MS;
    }
  }
}

/** As much of `work` as can be done while `goOn` holds. */
export function* during(goOn: () => boolean, work: Work<unknown>): Work<void> {
  while (goOn() && !work.next().done) yield;
}

/** `make(0)` to `make(count − 1)`, with a pause after each. */
export function* each<T>(count: number, make: (index: number) => T): Work<T[]> {
  const made: T[] = [];
  for (let index = 0; index < count; index++) {
    made.push(make(index));
    yield;
  }
  return made;
}

/** A timer would do, but a background tab gets only one a second. */
function nextTask(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}
