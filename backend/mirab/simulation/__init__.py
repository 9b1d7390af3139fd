"""The network run forward step by step under an operating policy, with no knowledge of later inflows."""
