"""What the collector and the client agree on: routes, invitations and links.

See docs/reference/http.md and docs/reference/invitation-format.md.
"""
