from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from flows import console
from flows.console import JsonFlag, WorkspaceOption
from runoff.months import Month


def close(
    *,
    as_of: str,
    draft: Annotated[bool, Parameter(negative=())] = False,
    workspace: WorkspaceOption = Path(),
    json: JsonFlag = False,
) -> None:
    """Load the sources, check them and publish the whole close of a month.

    Parameters
    ----------
    as_of
        The month at whose end the claims are valued, such as 2023-12.
    draft
        Try the close at fewer draws, in the folder drafts. Nothing is published.
    """
    valuation = console.month_option("--as-of", as_of)
    if draft:
        return _draft(workspace, valuation, json)

    from flows.engine.entry import ready_for

    with ready_for("close", workspace, valuation) as space:
        from flows.close import close_flow
        from flows.showing import show_close, show_notes

        closed = close_flow(str(space.root), str(valuation))
        if not closed.is_new:
            show_notes(closed.loading_notes)
        show_close(space, closed.manifest, is_new=closed.is_new, as_json=json)


def _draft(directory: Path, valuation: Month, as_json: bool) -> None:
    from tasks.common.configuration import open_workspace
    from tasks.common.helpers import helped
    from tasks.common.process_tuning import lasting

    workspace, settings = open_workspace(directory)
    with helped(settings.compute.workers) as helpers:
        helpers.prepare("tasks.closing.line_work")
        with lasting():
            from tasks.inputs.quality.suite import prepare_suite

            prepare_suite(workspace, valuation)
            helpers.prepare("tasks.closing.publication")
            from flows.showing import show_close
            from tasks.review.draft_close import close_draft

        manifest = close_draft(workspace, settings, valuation, console.progress)
    show_close(workspace, manifest, is_new=True, as_json=as_json)
