"""Read-only access for other users, and for whoever has a link."""

from fastapi import APIRouter, Request, Response

from demarca.api.identity import LINKS_COOKIE, MOST_LINKS, AccountHolder, link_secrets, set_cookie
from demarca.api.schemas.accounts import LinkOpening, LinkTarget, NewShare, Share
from demarca.api.services import Server
from demarca.store import shares

router = APIRouter(tags=["Sharing"])


@router.get("/shares")
def list_shares(server: Server, user: AccountHolder, layer_id: str | None = None) -> list[Share]:
    """What you have shared."""
    with server.database.read() as session:
        return [Share.model_validate(row) for row in shares.list_shares(session, user.id, layer_id)]


@router.post("/shares", status_code=201)
def create_share(new: NewShare, server: Server, user: AccountHolder) -> Share:
    with server.database.write() as session:
        share, secret = shares.create_share(session, user.id, new.layer_id, new.plan_id, new.user)
        return Share.model_validate(share).model_copy(update={"secret": secret})


@router.delete("/shares/{share_id}", status_code=204)
def revoke_share(share_id: str, server: Server, user: AccountHolder) -> None:
    with server.database.write() as session:
        shares.revoke_share(session, user.id, share_id)


@router.post("/session/links")
def open_link(
    link: LinkOpening, request: Request, response: Response, server: Server
) -> LinkTarget:
    """Sets a cookie with which this client can read what the link shares, until it is revoked."""
    with server.database.read() as session:
        share = shares.share_with_link(session, link.secret)
    held = list(dict.fromkeys([link.secret, *link_secrets(request)]))[:MOST_LINKS]
    set_cookie(request, response, server.settings, LINKS_COOKIE, ".".join(held))
    return LinkTarget.model_validate(share)
