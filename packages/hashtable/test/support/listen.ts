/** The lists that a table's `onChange` gives from now on. */
export function listen(table) {
  const lists = [];
  table.onChange((changes) => lists.push(changes));
  return lists;
}
