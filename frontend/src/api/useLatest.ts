import { useEffect, useEffectEvent, useRef, useState } from "react";

interface Latest<Input, Output> {
  /** The last answer, and the input that it belongs to. */
  data?: Output;
  input?: Input;
  error: Error | null;
}

/**
 * Keeps asking about the newest input with one request in flight at most, so that a fast brush or
 * solver never builds a queue. An undefined input asks nothing. Memoise the input.
 */
export function useLatest<Input, Output>(
  input: Input | undefined,
  ask: (input: Input) => Promise<Output>,
): Latest<Input, Output> {
  const [latest, setLatest] = useState<Latest<Input, Output>>({ error: null });
  const [answered, setAnswered] = useState<{ input?: Input }>({});
  const busy = useRef(false);
  const askNow = useEffectEvent(ask);
  useEffect(() => {
    if (input === undefined || busy.current || input === answered.input) return;
    busy.current = true;
    void askNow(input)
      .then(
        (data) => setLatest({ data, input, error: null }),
        (error: Error) => setLatest((earlier) => ({ ...earlier, error })),
      )
      .finally(() => {
        busy.current = false;
        setAnswered({ input });
      });
  }, [input, answered]);
  return latest;
}
