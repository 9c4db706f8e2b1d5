; Adds 1 to a binary number. The columns are: state, read, write, move, next state.
right 0 * r right
right 1 * r right
right _ * l carry
carry 1 0 l carry
carry * 1 * halt
