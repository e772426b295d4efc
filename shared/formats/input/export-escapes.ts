const PYTHON_BYTES = /^b(["'])[ -~]*\1$/;
const CONTROLS: Record<string, string> = { n: '\n', r: '\r', t: '\t' };

/** Restores a text that an export tool wrote in its language's notation, which hides accents and emoji from a model. */
export function undoExportEscapes(text: string, hasEscapedNewlines: boolean): string {
  if (text[0] === 'b' && PYTHON_BYTES.test(text)) return fromPythonBytes(text.slice(2, -1));
  const plain = text.includes('<U+') ? text.replace(/<U\+([\dA-F]{4}|000[\dA-F]{5})>/g, fromRCodePoint) : text;
  return hasEscapedNewlines ? plain.replaceAll('\\n', '\n') : plain;
}

function fromPythonBytes(literal: string): string {
  const bytes = literal.replace(/\\(?:x([\da-f]{2})|(.))/g, (_, hex, character) =>
    hex ? String.fromCharCode(Number.parseInt(hex, 16)) : (CONTROLS[character] ?? character),
  );
  return Buffer.from(bytes, 'latin1').toString();
}

function fromRCodePoint(_: string, hex: string): string {
  return String.fromCodePoint(Number.parseInt(hex, 16));
}
