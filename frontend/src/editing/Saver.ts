/** Saves edits one at a time, each on top of the version before, and never drops the newest. */

export type SaveState = "saved" | "saving" | Error;

export class Saver<Edit> {
  private waiting?: Edit;
  private running?: Promise<void>;

  constructor(
    public version: number,
    /** Stores an edit of the given version, and gives the new version. */
    private readonly store: (edit: Edit, version: number) => Promise<number>,
    private readonly report: (state: SaveState) => void,
  ) {}

  get clean(): boolean {
    return this.waiting === undefined;
  }

  offer(edit: Edit): void {
    this.waiting = edit;
  }

  /** Gives up the waiting edit, once the user has chosen what becomes of it. */
  discard(): void {
    this.waiting = undefined;
  }

  /** Resolves once nothing waits. After a failure the edit still waits, for the next try. */
  flush(): Promise<void> {
    if (this.clean) return Promise.resolve();
    return (this.running ??= this.drain().finally(() => (this.running = undefined)));
  }

  private async drain(): Promise<void> {
    try {
      while (this.waiting !== undefined) {
        const edit: Edit = this.waiting;
        this.version = await this.store(edit, this.version);
        if (this.waiting === edit) this.waiting = undefined;
      }
      this.report("saved");
    } catch (error) {
      this.report(error as Error);
      throw error;
    }
  }
}
