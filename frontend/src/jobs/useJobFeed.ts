/** A job's events as they arrive. The server starts from the first, so a reload loses nothing. */
import { useEffect, useState } from "react";
import { refresh } from "../api/client";
import { isUnfinished } from "../api/queries";
import type { JobProgress, Schemas } from "../api/types";

export interface Feed {
  job?: JobProgress;
  plan: Schemas["PlanEvent"][];
  bound: Schemas["BoundEvent"][];
  pricer: Schemas["PricerEvent"][];
  anchors: Schemas["AnchorsEvent"][];
  connected: boolean;
}

type StoredEvent = Feed["plan" | "bound" | "pricer" | "anchors"][number];

const REDRAW_MILLISECONDS = 200;
const RECONNECT_MILLISECONDS = 3000;

const emptyFeed = (): Feed => ({ plan: [], bound: [], pricer: [], anchors: [], connected: true });

export function useJobFeed(id: string): Feed {
  const [shown, setShown] = useState(emptyFeed);
  useEffect(() => {
    let [feed, waiting, sequence] = [emptyFeed(), [] as StoredEvent[], 0];
    let source: EventSource;
    let [redraw, reconnect] = [0, 0];
    const show = () => {
      for (const type of new Set(waiting.map((event) => event.type))) {
        const added = waiting.filter((event) => event.type === type);
        feed = { ...feed, [type]: [...feed[type], ...added] };
      }
      [waiting, redraw] = [[], 0];
      setShown(feed);
    };
    const update = (change: Partial<Feed>) => {
      feed = { ...feed, ...change };
      redraw ||= window.setTimeout(show, REDRAW_MILLISECONDS);
    };
    const receive = (event: StoredEvent | Schemas["StateEvent"]) => {
      if (event.type === "state") {
        const { job } = event;
        if (!isUnfinished(job)) source.close();
        if (job.state !== feed.job?.state || job.fraction !== feed.job.fraction) void refresh();
        update({ job, connected: true });
      } else if (event.sequence > sequence) {
        sequence = event.sequence;
        waiting.push(event);
        update({});
      }
    };
    const connect = () => {
      source = new EventSource(`/api/v1/jobs/${encodeURIComponent(id)}/events`);
      source.onmessage = (message) => receive(JSON.parse(message.data));
      source.onerror = () => {
        update({ connected: false });
        // The browser tries again after a broken connection, but not after an error status.
        if (source.readyState !== EventSource.CLOSED) return;
        void refresh();
        reconnect = window.setTimeout(connect, RECONNECT_MILLISECONDS);
      };
    };
    connect();
    return () => {
      source.close();
      clearTimeout(redraw);
      clearTimeout(reconnect);
    };
  }, [id]);
  return shown;
}
