"""The paper's dispatcher: the earliest drop-off that makes no planned stop later.

No promised time ever changes. So once a stretch of a plan is fixed, so is the time at which
it could pass each stop, and a search only has to read those times off in order.
"""
