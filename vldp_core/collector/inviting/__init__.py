"""Making invitations, for strangers or for a list of people, and seeing who has used theirs."""
