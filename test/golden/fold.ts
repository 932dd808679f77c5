// Shorter forms of the two long outputs. They keep every name, value and order, in a third of the size.

/** Puts the buckets of each histogram on one line, as `name{labels} bound:count bound:count…`. */
export function foldBuckets(exposition: string) {
  const lines: string[] = [];
  let previous;
  for (const line of exposition.split('\n')) {
    const [, start, bound, count] = /^(\w+_bucket\{.*?),?le="([^"]+)"\} (\S+)$/.exec(line) ?? [];
    if (!start) lines.push(line);
    else lines.push(`${start === previous ? lines.pop() : `${start}}`} ${bound}:${count}`);
    previous = start;
  }
  return lines.join('\n');
}

/** Net-SNMP's `name.index = value` lines as tables: neighbouring columns with the same indexes make one. */
export function foldColumns(walk: string) {
  const columns = new Map<string, { indexes: string[]; values: string[] }>();
  // A long string goes on over several lines.
  for (const instance of walk.trim().split(/\n(?=[\w-]+\.[\d.]+ = )/)) {
    const [, name, index, value] = /^([\w-]+)\.([\d.]+) = ?(.*)$/s.exec(instance)!;
    if (value.startsWith('No more variables')) continue;
    if (!columns.has(name)) columns.set(name, { indexes: [], values: [] });
    columns.get(name)!.indexes.push(index);
    columns.get(name)!.values.push(value.replaceAll('\n', ''));
  }

  const tables: { key: string; names: string[]; rows: string[] }[] = [];
  for (const [name, { indexes, values }] of columns) {
    const key = indexes.join() === '0' ? name : indexes.join();
    if (tables.at(-1)?.key !== key) tables.push({ key, names: [], rows: indexes });
    const table = tables.at(-1)!;
    table.names.push(name);
    table.rows = table.rows.map((row, position) => `${row}|${values[position]}`);
  }
  return tables.map(({ names, rows }) => `# index|${names.join('|')}\n${rows.join('\n')}\n`).join('');
}
