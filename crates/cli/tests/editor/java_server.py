"""A Java language server for the tests. It holds texts as a real one does, and says what it is told to say."""

import json
import sys
from typing import Any

texts: dict[str, str] = {}
received: list[Any] = []
replies: dict[str, Any] = {}


def send(**message: Any) -> None:
    body = json.dumps(message).encode()
    sys.stdout.buffer.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
    sys.stdout.buffer.flush()


def offset(text: str, position: dict[str, int]) -> int:
    start = sum(len(line) + 1 for line in text.split("\n")[: position["line"]])
    units = text[start:].encode("utf-16-le")[: 2 * position["character"]]
    return start + len(units.decode("utf-16-le"))


def answer(method: str, params: Any) -> Any:
    if method == "initialize":
        legend = {"tokenTypes": ["other", "variable"], "tokenModifiers": ["other", "static"]}
        return {"capabilities": {"textDocumentSync": 2, "colorProvider": True, "semanticTokensProvider": {"legend": legend}}}
    if method == "test/state":
        return {"data": {"texts": texts, "received": received}}
    if method == "test/reply":
        replies.update(params["data"])
    elif method == "test/send":
        send(**params["data"])
    elif method == "test/die":
        sys.exit("out of memory")
    elif method in replies:
        return replies[method]
    elif "position" in (params or {}):
        text = texts[params["textDocument"]["uri"]]
        at = offset(text, params["position"])
        return {"data": text[:at] + "|" + text[at:]}
    return None


while header := sys.stdin.buffer.readline():
    sys.stdin.buffer.readline()
    message = json.loads(sys.stdin.buffer.read(int(header.split()[1])))
    method, params = message.get("method", ""), message.get("params")
    received.append(message)
    if method == "textDocument/didOpen":
        texts[params["textDocument"]["uri"]] = params["textDocument"]["text"]
    elif method == "textDocument/didClose":
        del texts[params["textDocument"]["uri"]]
    elif method == "textDocument/didChange":
        uri = params["textDocument"]["uri"]
        for change in params["contentChanges"]:
            old = texts[uri]
            ends = [offset(old, change["range"][end]) for end in ("start", "end")] if "range" in change else [0, len(old)]
            texts[uri] = old[: ends[0]] + change["text"] + old[ends[1] :]
    elif method == "exit":
        break
    elif method == "unknown":
        send(id=message["id"], error={"code": -32601, "message": "unknown"})
    elif method and "id" in message and method != "test/never":
        send(id=message["id"], result=answer(method, params))
