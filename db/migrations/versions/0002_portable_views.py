"""No table changes. Migrating makes the views anew, and these need no `sqrt`."""

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    pass
