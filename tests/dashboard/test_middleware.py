import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest

from dashboard.middleware import same_origin_only


@pytest.mark.parametrize(
    ("origin", "answer"),
    [("http://localhost:8501", "websocket.accept"), ("http://elsewhere.invalid", "websocket.close")],
)
def test_only_the_dashboards_own_page_may_connect(origin, answer):
    sent = []

    async def accept(scope, receive, send):
        await send({"type": "websocket.accept"})

    async def note(message):
        sent.append(message["type"])

    scope = {"type": "websocket", "headers": [(b"host", b"localhost:8501"), (b"origin", origin.encode())]}
    with ThreadPoolExecutor() as elsewhere:  # Playwright keeps an event loop running in this thread
        elsewhere.submit(asyncio.run, same_origin_only(accept)(scope, None, note)).result()
    assert sent == [answer]
