// Calls across a message port, between the extension host and its workers.

interface Port {
  postMessage(message: unknown): void;
  on(event: 'message', listener: (message: Call & Answer) => void): unknown;
}

export type Methods<T> = Record<keyof T, (...args: never[]) => unknown>;

interface Call {
  call: number;
  method: string;
  args: never[];
}

interface Answer {
  answer: number;
  result?: unknown;
  error?: string;
}

export function serve<T extends Methods<T>>(port: Port, service: T): void {
  port.on('message', async ({ call, method, args }: Call) => {
    if (call === undefined) return;
    try {
      port.postMessage({ answer: call, result: await service[method as keyof T](...args) });
    } catch (error) {
      port.postMessage({ answer: call, error: String(error) });
    }
  });
}

export class Remote<T extends Methods<T>> {
  private readonly waiting = new Map<number, (answer: Omit<Answer, 'answer'>) => void>();
  private calls = 0;

  constructor(private readonly port: Port) {
    port.on('message', (answer: Answer) => this.waiting.get(answer.answer)?.(answer));
  }

  get busy(): boolean {
    return this.waiting.size > 0;
  }

  call<K extends keyof T & string>(method: K, ...args: Parameters<T[K]>): Promise<Awaited<ReturnType<T[K]>>> {
    const call = ++this.calls;
    return new Promise((resolve, reject) => {
      this.waiting.set(call, ({ result, error }) => {
        this.waiting.delete(call);
        if (error === undefined) resolve(result as Awaited<ReturnType<T[K]>>);
        else reject(new Error(error));
      });
      this.port.postMessage({ call, method, args });
    });
  }

  /** The other side is gone, so no answer will come. */
  fail(error: string): void {
    for (const settle of this.waiting.values()) settle({ error });
  }
}
