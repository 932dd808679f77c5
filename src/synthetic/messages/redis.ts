const bulk = (value: string): string => `$${value.length}\r\n${value}\r\n`;

export const redis = {
  command: (...words: string[]): string => `*${words.length}\r\n${words.map(bulk).join('')}`,
  bulk,
  nil: '$-1\r\n',
  ok: '+OK\r\n',
};
