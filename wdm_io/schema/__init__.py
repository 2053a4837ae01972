"""The one definition of the tables that wdm writes. The files, the exports and the manual all follow it."""
