from pathlib import Path

from flows import console
from flows.console import JsonFlag, WorkspaceOption


def close(*, as_of: str, workspace: WorkspaceOption = Path(), json: JsonFlag = False) -> None:
    """Load the sources, check them and publish the whole close of a month.

    Parameters
    ----------
    as_of
        The month at whose end the claims are valued, such as 2023-12.
    """
    valuation = console.month_option("--as-of", as_of)

    from flows.engine.entry import ready_for

    with ready_for("close", workspace, valuation) as space:
        from flows.close import close_flow
        from flows.showing import show_close, show_notes

        closed = close_flow(str(space.root), str(valuation))
        if not closed.is_new:
            show_notes(closed.loading_notes)
        show_close(space, closed.manifest, is_new=closed.is_new, as_json=json)
