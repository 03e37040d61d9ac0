/** Where text stops being JSON. `JSON.parse` gives a line for only some faults, and in only some browsers. */
const SPACE = /[ \t\r\n]*/y;
const TOKEN =
  // eslint-disable-next-line no-control-regex
  /"[^"\\\x00-\x1f]*(?:\\(?:["\\/bfnrt]|u[\da-fA-F]{4})[^"\\\x00-\x1f]*)*"|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?|true|false|null|[{}[\]:,]/y;
const SHOWN_CHARACTERS = 20;

/** For text that `JSON.parse` has refused. */
export function jsonFaultIn(text: string): string {
  if (text.trim() === '') return 'it is empty';
  const at = firstFault(text);
  let line = 1;
  let start = 0;
  for (const { index, 0: end } of text.slice(0, at).matchAll(/\r*\n|\r/g))
    [line, start] = [line + 1, index + end.length];
  if (at === text.length) return `it breaks off on line ${line}`;
  const [shown] = text.slice(at, at + SHOWN_CHARACTERS).split(/[\r\n]/);
  return `line ${line}, column ${at - start + 1}, cannot have ${shown}`;
}

function firstFault(text: string): number {
  const closers: string[] = [];
  let wanted: 'value' | 'key' | ':' | ',' = 'value';
  let mayClose = false;
  for (let at = 0; ; at = TOKEN.lastIndex) {
    SPACE.lastIndex = at;
    SPACE.test(text);
    TOKEN.lastIndex = at = SPACE.lastIndex;
    const token = TOKEN.exec(text)?.[0];
    if (!token) return at;
    if (mayClose && token === closers.at(-1)) {
      closers.pop();
      wanted = ',';
    } else if (wanted === 'value' && (token === '{' || token === '[')) {
      closers.push(token === '{' ? '}' : ']');
      wanted = token === '{' ? 'key' : 'value';
    } else if (wanted === 'value' && !'}]:,'.includes(token)) wanted = ',';
    else if (wanted === 'key' && token.startsWith('"')) wanted = ':';
    else if (wanted === ':' && token === ':') wanted = 'value';
    else if (wanted === ',' && token === ',' && closers.length > 0) wanted = closers.at(-1) === '}' ? 'key' : 'value';
    else return at;
    mayClose = wanted === ',' || token === '{' || token === '[';
  }
}
