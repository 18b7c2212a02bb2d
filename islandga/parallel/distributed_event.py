"""A non-blocking event across MPI ranks, with which a rank asks the others to pause."""

from collections.abc import Iterable
from threading import Event, get_ident

from mpi4py import MPI

EVENT_TAG = 0
_NOTHING = (None, MPI.BYTE)


class DistributedEvent(Event):
    """Any thread may set or poll it. Only the thread that created it calls MPI."""

    def __init__(self, communicator: MPI.Intracomm) -> None:
        super().__init__()
        self._communicator, self._thread = communicator, get_ident()
        self._sent: list[MPI.Request] = []

    @property
    def was_sent(self) -> bool:
        return bool(self._sent)

    def set(self) -> None:
        super().set()
        if get_ident() == self._thread and not self._sent and not self._has_arrived():
            others = set(range(self._communicator.size)) - {self._communicator.rank}
            self._sent = [self._communicator.Isend(_NOTHING, other, EVENT_TAG) for other in others]

    def is_set(self) -> bool:
        if get_ident() == self._thread and self._has_arrived():
            super().set()
        return super().is_set()

    def reset(self, senders: Iterable[int]) -> None:
        """Clear the event and drain its messages. Collective; `senders` are the ranks that sent."""
        for sender in senders:
            if sender != self._communicator.rank:
                self._communicator.Recv(_NOTHING, sender, EVENT_TAG)
        while self._sent:
            self._sent.pop().Wait()
        self.clear()

    def _has_arrived(self) -> bool:
        return self._communicator.Iprobe(tag=EVENT_TAG)
