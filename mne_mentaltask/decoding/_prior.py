"""What other people's recordings say about the tasks."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self, TypeAlias

import mne
import numpy as np

from .._signal import Band
from .._utils._checks import listing
from .._utils._threads import one_blas_thread
from .._utils._typing import PathArg, Picks
from ._advice import Advice, advise
from ._identity import Identity, recognise
from ._person import Person, Windows, sites_of
from ._prior_file import read_parts, write_parts
from ._tally import Tally

People: TypeAlias = Mapping[Any, mne.BaseEpochs | Callable[[], mne.BaseEpochs]]

_N_GROUPS = 8  # of people, which test each other
_LEAST_OVERLAP = 0.5  # of two bands that count as one


@dataclass(frozen=True, eq=False, repr=False)
class Prior:
    """How tasks changed the EEG of other people, as a voter for :class:`.TaskDecoder`.

    It comes from :func:`fit_prior` or :func:`read_prior`, and holds no samples: only
    sums over people, and for each a mean covariance by which to recognise them.
    """

    _bands: list[Band]
    _channels: dict[str, str]  # the name of each site
    _groups: list[Tally]
    _identities: dict[str, Identity]
    _simulated: bool
    _latest: dict[Any, list[Advice]] = field(default_factory=dict, init=False)

    @property
    def people(self) -> list[str]:
        """The names of its people."""
        return list(self._identities)

    @property
    def tasks(self) -> list[str]:
        """The tasks that any of them did."""
        return sorted({task for group in self._groups for task in group.n_trials})

    @property
    def ch_names(self) -> list[str]:
        """The channels that any of them had."""
        return list(self._channels.values())

    def __repr__(self) -> str:
        return (
            f"<Prior | {len(self.people)}{' simulated' * self._simulated} "
            f"{'people' if len(self.people) > 1 else 'person'}, "
            f"{len(self._channels)} channels, tasks {listing(self.tasks)}>"
        )

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self  # it never changes, and scikit-learn copies it for every fold

    def save(self, fname: PathArg, *, overwrite: bool = False) -> None:
        """Write the prior to one file of arrays and JSON, atomically.

        Parameters
        ----------
        fname : path-like
            The file, by convention ending in ``.npz``.
        overwrite : bool
            Whether to replace a file of that name.
        """
        write_parts(self, fname, overwrite)

    @one_blas_thread()
    def find_person(self, epochs: mne.BaseEpochs) -> str | None:
        """Tell whether these windows are from one of the prior's people.

        Parameters
        ----------
        epochs : mne.Epochs
            One person's windows. They may be of other runs, filtered, or have fewer
            channels. Of another day they are recognised only if a fetcher named them.

        Returns
        -------
        name : str | None
            The person's name in the prior, or None for a stranger.
        """
        return self._find(Windows.of(epochs).identity)

    @one_blas_thread()
    def check(self, epochs: mne.BaseEpochs) -> list[str]:
        """Require that a person can be scored with this prior.

        It is a ValueError if they are in it, or share no two tasks or no channel.

        Parameters
        ----------
        epochs : mne.Epochs
            The person's windows.

        Returns
        -------
        notes : list of str
            What cannot be used.
        """
        windows = Windows.of(epochs)
        return self._admit(windows.identity, windows.ch_names, windows.tasks, [])

    def _find(self, identity: Identity) -> str | None:
        index = recognise(identity, list(self._identities.values()))
        return None if index is None else self.people[index]

    def _admit(
        self,
        identity: Identity,
        ch_names: list[str],
        tasks: list[str],
        bands: Sequence[Band],
    ) -> list[str]:
        """Refuse a user whom the prior cannot serve, and say what goes unused."""
        named, sites = self._own_names(tasks), identity.sites
        if (n_common := len(set(named) & set(self.tasks))) < 2:
            raise ValueError(
                f"The prior and the data have {'only one' if n_common else 'no'} task "
                f"in common, and need two. The prior has {listing(self.tasks)}, and "
                f"the data have {listing(tasks)}. Give the tasks the same names."
            )
        if not set(sites) & set(self._channels):
            raise ValueError(
                "The prior and the data have no channel in common. The prior has "
                f"{listing(self.ch_names, 8)}, and the data have "
                f"{listing(ch_names, 8)}. Pass Epochs whose channels have those names."
            )
        if (name := self._find(identity)) is not None:
            raise ValueError(
                f"This person is in the prior, as {name!r}, so a score with it would "
                "be too high. Make a prior without them."
            )
        channels = dict(zip(sites, ch_names, strict=True))
        lacking = {
            "tasks": [tasks[i] for i, t in enumerate(named) if t not in self.tasks],
            "channels": [n for s, n in channels.items() if s not in self._channels],
            "bands": [
                f"{b[0]:g}-{b[1]:g} Hz" for b in bands if self._band_index(b) is None
            ],
        }
        spare = {
            "tasks": [task for task in self.tasks if task not in named],
            "channels": [n for s, n in self._channels.items() if s not in channels],
        }
        return [
            text.format(kind, listing(names, 8))
            for text, found in (
                ("The prior has no say on these {}, which it lacks: {}.", lacking),
                ("The data lack these {} of the prior, which go unused: {}.", spare),
            )
            for kind, names in found.items()
            if names
        ] + ["The prior is of simulated people."] * self._simulated

    def _advice(
        self, ch_names: list[str], tasks: list[str], bands: Sequence[Band]
    ) -> dict[Band, Advice]:
        """Give the advice for each band that is like one of the prior's."""
        key = tuple(ch_names), tuple(tasks)
        if (advice := self._latest.get(key)) is None:  # every fold asks the same
            advice = advise(self._groups, sites_of(ch_names), self._own_names(tasks))
            if len(self._latest) > 8:
                self._latest.clear()
            self._latest[key] = advice
        indices = {band: self._band_index(band) for band in bands}
        return {band: advice[at] for band, at in indices.items() if at is not None}

    def _own_names(self, tasks: list[str]) -> list[str]:
        """Spell tasks as the prior does, where they differ only in case."""
        spelt = {task.lower(): task for task in self.tasks if task not in tasks}
        return [t if t in self.tasks else spelt.pop(t.lower(), t) for t in tasks]

    def _band_index(self, band: Band) -> int | None:
        overlaps = [
            (min(high, band[1]) - max(low, band[0]))
            / (max(high, band[1]) - min(low, band[0]))
            for low, high in self._bands
        ]
        return int(np.argmax(overlaps)) if max(overlaps) >= _LEAST_OVERLAP else None


def fit_prior(people: People, *, picks: Picks = None) -> Prior:
    """Learn from other people how each task changes the EEG.

    Parameters
    ----------
    people : dict
        Each person's Epochs, or a function that loads them, by their name. Functions
        are called one at a time. Tasks come from the metadata, or else the events.
        People may differ in their tasks, channels, rate and window length.
    picks : str | list | slice | None
        Channel names, types or indices. None takes the good data channels.

    Returns
    -------
    prior : Prior
        For ``TaskDecoder(prior=prior)``.

    Examples
    --------
    >>> import mne_mentaltask as mt
    >>> def trials(subject):
    ...     return mt.simulation.simulate_keirn(subject, n_trials=2, return_epochs=True)
    >>> mt.decoding.fit_prior({"a": trials(1), "b": trials(2)}).people
    ['a', 'b']
    """
    return _pool(_summed_up(people, picks))


def priors_of_others(people: People, *, picks: Picks = None) -> Mapping[Any, Prior]:
    """Give each person of a study the prior of all the rest, loading each just once.

    Parameters
    ----------
    people : dict
        Two or more, as for :func:`fit_prior`.
    picks : str | list | slice | None
        Channel names, types or indices. None takes the good data channels.

    Returns
    -------
    priors : dict-like
        By the keys of ``people``. Each is put together when it is asked for.
    """
    if isinstance(people, Mapping) and len(people) < 2:
        raise ValueError(
            f"A prior of the others needs two people or more, got {len(people)}."
        )
    summaries = list(_summed_up(people, picks))
    return _Others(dict(zip(people, summaries, strict=True)))


def read_prior(fname: PathArg) -> Prior:
    """Read a prior that :meth:`.Prior.save` wrote. Reading runs no code.

    Parameters
    ----------
    fname : path-like
        The file.

    Returns
    -------
    prior : Prior
        As it was saved.
    """
    return Prior(*read_parts(fname))


class _Others(Mapping[Any, Prior]):
    def __init__(self, people: dict[Any, Person]) -> None:
        self._people = people

    def __getitem__(self, name: Any) -> Prior:
        left_out = self._people[name]
        return _pool(each for each in self._people.values() if each is not left_out)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._people)

    def __len__(self) -> int:
        return len(self._people)


def _summed_up(people: People, picks: Picks) -> Iterator[Person]:
    if not isinstance(people, Mapping):
        raise TypeError(
            "people must be a dict of names to Epochs, or to functions that load them, "
            f"got {type(people).__name__}."
        )
    if not people or len(set(map(str, people))) < len(people):
        raise ValueError(
            f"people must have distinct names, got {listing(people) or 'none'}."
        )
    bands = None
    for name, source in people.items():
        try:
            person = Person.of(
                str(name), source() if callable(source) else source, picks, bands
            )
        except ValueError as error:
            raise ValueError(f"Person {name}: {error}") from error
        bands = person.bands
        yield person


def _pool(people: Iterator[Person]) -> Prior:
    groups: list[Tally] = []
    channels: dict[str, str] = {}
    identities, simulated = {}, False
    for index, person in enumerate(people):
        if index < _N_GROUPS:
            groups.append(person.tally)
        else:
            groups[index % _N_GROUPS] += person.tally
        for site, name in zip(person.tally.sites, person.ch_names, strict=True):
            channels.setdefault(site, name)
        identities[person.name] = person.identity
        simulated |= person.simulated
    return Prior(person.bands, channels, groups, identities, simulated)
