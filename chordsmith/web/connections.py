"""Dropping clients that connect and never finish a request's headers. uvicorn itself would wait for ever."""

import asyncio

from uvicorn.protocols.http.h11_impl import H11Protocol


def impatient_protocol(patience: float) -> type[H11Protocol]:
    """Each request's headers must be whole within `patience` seconds of connecting, or of the last response."""

    class Impatient(H11Protocol):
        _deadline: asyncio.TimerHandle | None = None

        def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
            super().connection_made(transport)
            self._expect_request()

        def on_response_complete(self) -> None:
            self._expect_request()
            super().on_response_complete()

        def _expect_request(self) -> None:
            if self._deadline:
                self._deadline.cancel()
            self._deadline = self.loop.call_later(patience, self._drop_if_still, self.cycle)

        def _drop_if_still(self, last_request: object) -> None:
            upgraded = self.transport.is_closing() or self.transport.get_protocol() is not self
            if self.cycle is last_request and not upgraded:
                self.transport.close()

    return Impatient
