"""Which job starts when: Dash's two background callback managers, and their queues."""
