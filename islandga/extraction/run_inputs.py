"""A run's inputs that lie where its outputs go.

The starting card may be the folder's own model.lib. A copy is then kept, which stands for it
whenever the run is resumed. Any other input in the way is refused.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from islandga.errors import InputError
from islandga.extraction.preparation import Prepared, prepare
from islandga.extraction.run_state import is_stopped_run
from islandga.measurements.dataset import Dataset
from islandga.parallel.delegation import Delegate
from islandga.recipe.request import Request
from islandga.runs import outputs
from islandga.runs.checkpoint import Checkpoints
from islandga.runs.new_file import Notify, is_among, warn
from islandga.runs.run_folder import RunFolder
from islandga.spice.card_file import library_files


@dataclass(frozen=True)
class RunInputs:
    prepared: Prepared
    in_memory: Dataset | None
    card_is_in_the_way: bool = False
    """Whether the starting card is the folder's model.lib, and needs keeping."""


def read_inputs(
    request: Request,
    default_folder: Path | None,
    fresh: bool,
    notify: Notify,
    delegate: Delegate | None,
) -> RunInputs:
    folder = Path(request.recipe.out) if request.recipe.out else default_folder
    if folder is None:
        return RunInputs(*prepare(request, delegate))
    is_own_card = is_among(folder / outputs.CARD, _named_card(request))
    if is_own_card and (kept := _kept_card(folder)):
        inputs = RunInputs(*prepare(_with_card(request, kept), delegate))
        # A fresh start means the card that is there now.
        if not fresh or is_stopped_run(inputs.prepared, folder):
            notify(f"this folder's run started from the card that is kept as {kept}")
            return inputs
    inputs = RunInputs(*prepare(request, delegate), is_own_card)
    _refuse_others(request, inputs, folder)
    return inputs


def keep_starting_card(prepared: Prepared, folder: RunFolder) -> str:
    """Returns the copy's name. The recipe in result.json then names the copy."""
    kept = folder.keep(outputs.CARD)
    prepared.provenance["recipe"]["card"]["path"] = str(kept.absolute())
    folder.notify(
        f"the fitted card will replace the starting card {folder.path / outputs.CARD}, "
        f"which is kept as {kept.name}"
    )
    return kept.name


def _named_card(request: Request) -> list[Path]:
    """A run's folder stands for its card."""
    card = request.recipe.card
    return [Path(card.path), Path(card.path, outputs.CARD)] if card else []


def _kept_card(folder: Path) -> Path | None:
    """The starting card of the folder's run, unless a user has changed model.lib since."""
    name = None
    with suppress(InputError):  # It is reported once the folder is locked.
        name = (Checkpoints(folder).load(lambda _: None) or {}).get("kept_card")
    if not name or not RunFolder(folder, warn).is_unedited(outputs.CARD):
        return None
    return folder / name if (folder / name).is_file() else None


def _with_card(request: Request, path: Path) -> Request:
    assert request.recipe.card is not None
    card = request.recipe.card.model_copy(update={"path": str(path)})
    return replace(request, recipe=request.recipe.model_copy(update={"card": card}))


def _refuse_others(request: Request, inputs: RunInputs, folder: Path) -> None:
    prepared, card = inputs.prepared, request.recipe.card
    files = [request.locations.file, prepared.source.file, *prepared.provenance["data"]]
    taken = [folder / name for name in outputs.ALL if is_among(folder / name, files)]
    included = library_files(card.path, card.section) if card else ()
    if not inputs.card_is_in_the_way and is_among(folder / outputs.CARD, included):
        taken.append(folder / outputs.CARD)
    if taken:
        raise InputError(
            f"{taken[0]}: is one of the inputs, and the run would replace it; "
            "rename it, or choose another folder"
        )
