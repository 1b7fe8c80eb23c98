"""Text to time on. The prose is Python's own help topics, and the log is made up from a seed."""

from __future__ import annotations

import random
import re
from itertools import pairwise
from pydoc_data.topics import topics


def prose() -> str:
    return "\n".join(topics.values())


def words_of(text: str, count: int) -> list[str]:
    """A fixed choice of the text's own longer words, none of which opens another."""
    words = sorted(set(re.findall(r"\b[a-z]{7,}\b", text)))
    unnested = [word for word, following in pairwise(words) if not following.startswith(word)]
    return random.Random(1).sample(unnested, count)


def server_log(lines: int = 8_000) -> list[str]:
    rng = random.Random(1)

    def line() -> str:
        user = rng.choice(["root", "admin", "deploy", "guest"])
        peer = f"{rng.choice(['192.0.2', '198.51.100', '203.0.113'])}.{rng.randrange(256)}"
        message = rng.choice(
            [
                f"Failed password for {user} from {peer} port {rng.randrange(1024, 65536)} ssh2",
                f"Connection closed by {peer} [preauth]",
                f"Invalid user {user} from {peer}",
                f"session opened for user {user} by (uid=0)",
                f"Received disconnect from {peer}: 11: disconnected by user",
            ]
        )
        clock = ":".join(f"{rng.randrange(limit):02}" for limit in (24, 60, 60))
        return f"Mar {rng.randrange(1, 29):2} {clock} gateway sshd[{rng.randrange(100, 30000)}]: {message}"

    return [line() for _ in range(lines)]


def user_agents(count: int) -> str:
    shapes = [
        "Mozilla/5.0 (X11; Linux x86_64; rv:#.0) Gecko/20100101 Firefox/#.0",
        "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/#.0.#.# Safari/537.36",
        "Mozilla/5.0 (iPhone; CPU iPhone OS #_# like Mac OS X) AppleWebKit/605.1.# Version/#.# Mobile/#E# Safari/604.1",
        "Mozilla/5.0 (Linux; Android #; SM-G#) AppleWebKit/537.36 Chrome/#.0.#.# Mobile Safari/537.36",
        "Mozilla/5.0 (compatible; Googlebot/#.#)",
        "curl/#.#.#",
    ]
    rng = random.Random(1)
    return "".join(re.sub("#", lambda _: str(rng.randrange(140)), f"{rng.choice(shapes)}\n") for _ in range(count))
