import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Guard } from '../../src/views/check-messages';

interface VsCodeApi {
  postMessage(message: unknown): void;
  getState(): Record<string, unknown> | undefined;
  setState(state: Record<string, unknown>): void;
}

declare function acquireVsCodeApi(): VsCodeApi;

const vscode = acquireVsCodeApi();

export interface Host<In, Out> {
  send(message: Out): void;
  /** Calls `listener` with each valid message for as long as the component is mounted. */
  useMessages(listener: (message: In) => void): void;
}

export function connect<In, Out>(isIncoming: Guard<In>): Host<In, Out> {
  const listeners = new Set<(message: In) => void>();
  window.addEventListener('message', ({ data }: MessageEvent<unknown>) => {
    if (isIncoming(data)) for (const listener of listeners) listener(data);
  });
  return {
    send: (message) => vscode.postMessage(message),
    useMessages(listener) {
      const latest = useRef(listener);
      latest.current = listener;
      useLayoutEffect(() => {
        const forward = (message: In): void => latest.current(message);
        listeners.add(forward);
        return () => void listeners.delete(forward);
      }, []);
    },
  };
}

/** State that VS Code keeps for the view across reloads. What an older release stored may not pass `isValid`. */
export function useRemembered<T>(key: string, isValid: Guard<T>, initial: T): [T, (value: T) => void] {
  const [value, setValue] = useState(() => {
    const stored = vscode.getState()?.[key];
    return isValid(stored) ? stored : initial;
  });
  const remember = (next: T): void => {
    vscode.setState({ ...vscode.getState(), [key]: next });
    setValue(next);
  };
  return [value, remember];
}
