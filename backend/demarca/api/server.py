"""Runs the application until a signal ends it."""

import socket
import threading

import uvicorn

from demarca.api.app import create_app
from demarca.api.workbench import warm_up
from demarca.settings import Settings
from demarca.store.database import Database


def run_server(settings: Settings, database: Database, listener: socket.socket) -> None:
    threading.Thread(target=warm_up, daemon=True).start()
    config = uvicorn.Config(
        create_app(settings, database),
        log_config=None,
        access_log=False,
        server_header=False,
        ws="none",
        forwarded_allow_ips=settings.trusted_proxies,
        timeout_keep_alive=75,
        timeout_graceful_shutdown=3,
    )
    uvicorn.Server(config).run([listener])
