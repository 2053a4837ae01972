"""GML, the Graph Modelling Language."""

from wdm_io.raw import document

# GML numbers its nodes, and NetworkX refuses a label that repeats. These keys hold what had to give way.
NODE_ID, LABEL = document.NODE_ID, document.NODE_LABEL
