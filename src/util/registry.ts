export type Constructor<Context, T extends object = object> = new (context: Context) => T;

/** One instance of each class, made on first use. It lets parts find each other by type. */
export class Registry<Context> {
  private readonly made = new Map<Constructor<Context>, object>();

  constructor(private readonly context: Context) {}

  get<T extends object>(kind: Constructor<Context, T>): T {
    let instance = this.made.get(kind) as T | undefined;
    if (!instance) this.made.set(kind, (instance = new kind(this.context)));
    return instance;
  }

  /** In the order that they were completed, so each comes after those that it was built from. */
  all(): object[] {
    return [...this.made.values()];
  }
}
