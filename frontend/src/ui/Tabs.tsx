import { type KeyboardEvent, type ReactNode, useId } from "react";
import { useSearchValue } from "./useSearchValue";

export interface Tab {
  key: string;
  title: string;
  /** A count to show beside the title, unless it is zero. */
  count?: number;
  content: ReactNode;
}

/** The tabs of a side panel. The chosen one is in the URL. */
export function Tabs(props: { label: string; tabs: (Tab | false)[] }) {
  const tabs = props.tabs.filter((tab) => tab !== false);
  const [key, choose] = useSearchValue("tab", "", { replace: false });
  const current = tabs.find((tab) => tab.key === key) ?? tabs[0];
  const id = useId();
  const move = (event: KeyboardEvent) => {
    const step = { ArrowRight: 1, ArrowLeft: tabs.length - 1 }[event.key];
    if (!step) return;
    const next = tabs[(tabs.indexOf(current) + step) % tabs.length];
    choose(next.key);
    document.getElementById(id + next.key)?.focus();
  };
  return (
    <>
      <div className="tabs" role="tablist" aria-label={props.label} onKeyDown={move}>
        {tabs.map((tab) => (
          <button
            key={tab.key}
            id={id + tab.key}
            type="button"
            role="tab"
            aria-selected={tab === current}
            tabIndex={tab === current ? 0 : -1}
            onClick={() => tab !== current && choose(tab.key)}
          >
            {tab.title}
            {!!tab.count && <span className="badge active">{tab.count}</span>}
          </button>
        ))}
      </div>
      <div
        key={current.key}
        className="panel-body"
        role="tabpanel"
        tabIndex={0}
        aria-labelledby={id + current.key}
      >
        {current.content}
      </div>
    </>
  );
}
