"""Users, whom an administrator creates, and their API tokens."""

from fastapi import APIRouter

from demarca.api.identity import AccountHolder, Administrator
from demarca.api.schemas.accounts import NewToken, NewUser, Token, User, UserChange
from demarca.api.services import Server
from demarca.errors import InputError
from demarca.store import accounts, credentials

router = APIRouter(tags=["Users"])


@router.get("/users")
def list_users(server: Server, _: Administrator) -> list[User]:
    with server.database.read() as session:
        return [User.model_validate(user) for user in accounts.list_users(session)]


@router.post("/users", status_code=201)
def create_user(new: NewUser, server: Server, _: Administrator) -> User:
    password_hash = accounts.hash_password(new.password)
    with server.database.write() as session:
        user = accounts.create_user(session, new.name, password_hash, admin=new.admin)
    return User.model_validate(user)


@router.patch("/users/{user_id}")
def update_user(user_id: str, change: UserChange, server: Server, admin: Administrator) -> User:
    """Users are disabled, never deleted, so that no plan is lost."""
    if user_id == admin.id and (change.disabled or change.admin is False):
        raise InputError("You cannot disable or demote yourself. Ask another administrator.")
    password_hash = None if change.password is None else accounts.hash_password(change.password)
    with server.database.write() as session:
        user = accounts.user_by_id(session, user_id)
        if password_hash:
            accounts.set_password(session, user, password_hash)
        for name, value in change.model_dump(exclude={"password"}, exclude_none=True).items():
            setattr(user, name, value)
    return User.model_validate(user)


@router.get("/tokens")
def list_tokens(server: Server, user: AccountHolder) -> list[Token]:
    with server.database.read() as session:
        return [Token.model_validate(row) for row in credentials.list_tokens(session, user.id)]


@router.post("/tokens", status_code=201)
def create_token(new: NewToken, server: Server, user: AccountHolder) -> Token:
    with server.database.write() as session:
        token, secret = credentials.create_token(session, user.id, new.name)
    return Token.model_validate(vars(token) | {"secret": secret})


@router.delete("/tokens/{token_id}", status_code=204)
def revoke_token(token_id: str, server: Server, user: AccountHolder) -> None:
    with server.database.write() as session:
        credentials.revoke_token(session, user.id, token_id)
