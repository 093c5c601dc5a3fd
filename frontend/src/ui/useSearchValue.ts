import { useCallback } from "react";
import { useSearchParams } from "wouter";

/** A piece of view state that lives in the URL, so that links, back and reload keep it. */
export function useSearchValue(name: string, fallback = "", { replace = true } = {}) {
  const [search, setSearch] = useSearchParams();
  const set = useCallback(
    (value: string) => {
      // Read afresh: one event may set several values before the next render.
      const next = new URLSearchParams(location.search);
      if (value === fallback) next.delete(name);
      else next.set(name, value);
      setSearch(next, { replace });
    },
    [name, fallback, replace, setSearch],
  );
  return [search.get(name) ?? fallback, set] as const;
}
