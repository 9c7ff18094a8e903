/** The name that ε is added up under: the host, however spelt, on any port and path. */
export function hostOf(url: string): string {
  const name = new URL(url).hostname.replace(/\.$/, "");
  return /^(127(\.\d+){3}|\[::1\]|\[::ffff:7f..:\w+\])$/.test(name) ? "localhost" : name;
}
