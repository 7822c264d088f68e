"""Files that a browser saves and never shows."""

import re
from urllib.parse import quote

from datasette import Response


def attachment(content: bytes, name: str) -> Response:
    plain = re.sub(r"[^A-Za-z0-9._-]", "_", name)
    disposition = f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}"
    return Response(content, content_type="application/octet-stream", headers={"content-disposition": disposition})
