/** Runs tasks one after another, in the order of asking. */
export class Serializer {
  private last: Promise<unknown> = Promise.resolve();
  private unfinished = 0;

  get isIdle(): boolean {
    return this.unfinished === 0;
  }

  run<T>(task: () => Promise<T>): Promise<T> {
    this.unfinished++;
    const result = this.last.then(task);
    this.last = result.then(this.finish, this.finish);
    return result;
  }

  private readonly finish = (): void => void this.unfinished--;
}
