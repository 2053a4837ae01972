"""GML, the Graph Modelling Language."""

# GML numbers its nodes, and NetworkX refuses a label that repeats. These keys hold what had to give way.
NODE_ID, LABEL = "wdm_node_id", "wdm_label"
