import { useQuery } from "@tanstack/react-query";
import { Redirect } from "wouter";
import { api, send } from "../api/client";
import { paths } from "../app/paths";
import { Shell } from "../app/Shell";
import { Pending } from "../ui/Feedback";

/** The secret is in the address's fragment, which reaches no server log and no other site. */
export function SharedLinkPage() {
  const secret = location.hash.slice(1);
  const { data: target, error } = useQuery({
    queryKey: ["link", secret],
    queryFn: () => send(api.POST("/api/v1/session/links", { body: { secret } })),
  });
  if (target) {
    const { layer_id, plan_id } = target;
    const to = plan_id ? paths.plan({ id: plan_id, layer_id }) : paths.data(layer_id);
    return <Redirect to={to} replace />;
  }
  return (
    <Shell>
      <main className="page">
        <Pending error={error} />
      </main>
    </Shell>
  );
}
