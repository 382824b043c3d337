"""The one use of Waitress's undocumented names, as it has no setting for this.

`test_idle_connections_make_room_when_files_are_few` fails if they move.
"""

import contextlib
import socket
import time
from typing import Any

_SILENT_S = 0.2  # a connection that is this quiet may be closed for another


def make_room_when_full(server: Any) -> None:
    """Waitress would keep newcomers waiting behind idle and stalled connections."""
    can_accept = server.readable  # asked on each turn of its loop

    def readable() -> bool:
        channels = server.active_channels.values()
        # Its own socket and its wake-up pipe count towards the limit.
        if len(channels) + 2 >= server.adj.connection_limit:
            unserved = [channel for channel in channels if not channel.requests]
            quietest = min(unserved, key=lambda channel: channel.last_activity, default=None)
            if quietest and time.time() - quietest.last_activity > _SILENT_S:
                quietest.will_close = True
                # A stalled reader's socket never becomes writable, which is when it would close.
                with contextlib.suppress(OSError):
                    quietest.socket.shutdown(socket.SHUT_RDWR)
        return bool(can_accept())

    server.readable = readable
