"""What `group` and `select` share: classes of items, rules on them, and rules that clash."""
