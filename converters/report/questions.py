"""The questions under which the page and the terminal group what they say of a plan, in their order."""

from enum import Enum


class Question(Enum):
    CARRIED = "What is carried?"
    NEEDS = "What must be bought?"
    ROOM = "How full is the network?"
    ROUTES = "How good are the routes?"
