import { useQuery } from "@tanstack/react-query";
import { Link, Route, Switch } from "wouter";
import { AccountPage } from "../accounts/AccountPage";
import { SharedLinkPage } from "../accounts/SharedLinkPage";
import { SignInPage } from "../accounts/SignInPage";
import { sessionQuery } from "../api/queries";
import { ReadingPage } from "../layers/ReadingPage";
import { HomePage } from "../library/HomePage";
import { Empty, Pending } from "../ui/Feedback";
import { LayerRoutes } from "./LayerRoutes";
import { SessionContext } from "./session";
import { Shell } from "./Shell";

export function App() {
  const { data: session, error } = useQuery(sessionQuery);
  if (!session) return <Pending error={error} />;
  return (
    <SessionContext value={session}>
      <Switch>
        <Route path="/shared" component={SharedLinkPage} />
        {/* Someone who holds a read-only link sees a layer without signing in. */}
        <Route path="/layers/:id/*?">{({ id }) => <LayerRoutes key={id} id={id} />}</Route>
        {!session.user && <Route component={SignInPage} />}
        <Route path="/" component={HomePage} />
        <Route path="/reading/:id">{({ id }) => <ReadingPage key={id} id={id} />}</Route>
        {session.accounts_enabled && <Route path="/account" component={AccountPage} />}
        <Route>
          <Shell>
            <main className="page">
              <Empty
                title="There is no such page"
                actions={<Link href="/">Go to the library</Link>}
              >
                Check the address.
              </Empty>
            </main>
          </Shell>
        </Route>
      </Switch>
    </SessionContext>
  );
}
