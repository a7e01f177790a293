"""Street networks: the paper's model graphs, users' files, and travel times on them."""
