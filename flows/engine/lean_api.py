"""Prefect's API for a single run, which calls a dozen of its two hundred routes.

Building them all is a fifth of the server's start, so each is built when it is first called.
"""

from collections.abc import Callable
from functools import partial
from re import Pattern
from typing import Any, NamedTuple

from starlette.routing import compile_path
from starlette.types import ASGIApp, Receive, Scope, Send


class _Route(NamedTuple):
    path: Pattern[str]
    methods: set[str]
    build: Callable[[], None]


def lean_api() -> ASGIApp:
    """Not for a server with automations, whose actions call a second copy of the API."""
    from prefect.server.utilities.server import PrefectRouter
    from prefect.settings import Settings

    unbuilt: list[_Route] = []
    add_route = PrefectRouter.add_api_route

    def put_off(router: PrefectRouter, path: str, endpoint: Any, **options: Any) -> None:
        build = partial(add_route, router, path, endpoint, **options)
        pattern = compile_path(f"/api{router.prefix}{path}")[0]
        unbuilt.append(_Route(pattern, set(options["methods"]), build))

    setattr(PrefectRouter, "add_api_route", put_off)  # noqa: B010
    # It keys a cache of APIs, of which this process has one, and takes longer than making it.
    setattr(Settings, "hash_key", lambda _: "")  # noqa: B010
    from prefect.server.api.server import create_app

    api = create_app(ephemeral=True)

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        for route in list(unbuilt):
            if scope.get("method") in route.methods and route.path.match(scope["path"]):
                unbuilt.remove(route)
                route.build()
        await api(scope, receive, send)

    return serve
