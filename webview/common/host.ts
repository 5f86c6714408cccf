import { render, type VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import * as v from 'valibot';

interface VsCodeApi {
  postMessage(message: unknown): void;
  getState(): Record<string, unknown> | undefined;
  setState(state: Record<string, unknown>): void;
}

declare function acquireVsCodeApi(): VsCodeApi;

const vscode = acquireVsCodeApi();

export interface Host<In, Out> {
  /** Renders the page, and then tells the extension that it can receive messages. */
  mount(page: VNode): void;
  send(message: Out): void;
  /** Calls `listener` with each valid message for as long as the component is mounted. */
  useMessages(listener: (message: In) => void): void;
}

/**
 * VS Code receives every key pressed in a webview, so nothing here stops one from propagating. But in a browser F10 and
 * F11 would also open its menu or go full screen, as well as stepping.
 */
window.addEventListener('keydown', (event) => {
  if (/^F([5-9]|1[01])$/.test(event.key)) event.preventDefault();
});

export function connect<In, Out>(schema: v.GenericSchema<In>): Host<In, Out> {
  const listeners = new Set<(message: In) => void>();
  window.addEventListener('message', ({ data }: MessageEvent<unknown>) => {
    if (v.is(schema, data)) for (const listener of listeners) listener(data);
  });
  return {
    mount(page) {
      render(page, document.getElementById('root')!);
      vscode.postMessage({ kind: 'ready' });
    },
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

/** State that VS Code keeps for the view across reloads. What an older release stored may not match `schema`. */
export function usePersistedState<T>(key: string, schema: v.GenericSchema<T>, initial: T): [T, (value: T) => void] {
  const [value, setValue] = useState(() => {
    const stored = vscode.getState()?.[key];
    return v.is(schema, stored) ? stored : initial;
  });
  const remember = (next: T): void => {
    vscode.setState({ ...vscode.getState(), [key]: next });
    setValue(next);
  };
  return [value, remember];
}
