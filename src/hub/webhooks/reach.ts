import { lookup } from "node:dns";
import { BlockList, isIP, isIPv6, type LookupFunction } from "node:net";
import { quote } from "../../support/wording.js";
import { invalid } from "../errors.js";

const familyOf = (address: string): "ipv4" | "ipv6" => (isIPv6(address) ? "ipv6" : "ipv4");

function rangesOf(ranges: string[]): BlockList {
  const list = new BlockList();
  for (const range of ranges) {
    const [, address = "", prefix] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(range) ?? [];
    const bits = isIPv6(address) ? 128 : 32;
    if (!isIP(address) || Number(prefix ?? bits) > bits)
      throw invalid(
        `Webhooks cannot be allowed to reach ${quote(range)}. Give an address, or a range such as 10.1.0.0/16.`,
      );
    list.addSubnet(address, Number(prefix ?? bits), familyOf(address));
  }
  return list;
}

/** This machine, private and shared networks, link-local, multicast, and what is reserved for documentation and tests. */
const SPECIAL_IPV4 = [
  "0.0.0.0/8",
  "10.0.0.0/8",
  "100.64.0.0/10",
  "127.0.0.0/8",
  "169.254.0.0/16",
  "172.16.0.0/12",
  "192.0.0.0/24",
  "192.0.2.0/24",
  "192.88.99.0/24",
  "192.168.0.0/16",
  "198.18.0.0/15",
  "198.51.100.0/24",
  "203.0.113.0/24",
  "224.0.0.0/3",
];
const GLOBAL_IPV6 = ["2000::/3"];
/** Within the global range: tunnels, which lead to any IPv4 address, and documentation. */
const SPECIAL_IPV6 = ["2001::/23", "2001:db8::/32", "2002::/16", "3fff::/20"];

const hostOf = (url: URL): string => url.hostname.replace(/^\[|\]$/g, "");

/** Where webhooks may go: to public addresses, and to those that the operator allows. */
export class Reach {
  private readonly special = rangesOf([...SPECIAL_IPV4, ...SPECIAL_IPV6]);
  private readonly global = rangesOf(GLOBAL_IPV6);
  private readonly allowed: BlockList;

  constructor(allowed: string[] = []) {
    this.allowed = rangesOf(allowed);
  }

  permits(address: string): boolean {
    const family = familyOf(address);
    if (this.allowed.check(address, family)) return true;
    return !this.special.check(address, family) && (family === "ipv4" || this.global.check(address, family));
  }

  /** For a URL that spells its address, which a connection never looks up. */
  checkLiteral(url: URL): void {
    if (isIP(hostOf(url)) && !this.permits(hostOf(url))) throw refusalOf(url.hostname);
  }

  /** The connection uses the very addresses that were checked, so a name cannot change its answer in between. */
  readonly lookup: LookupFunction = (host, options, done) =>
    lookup(host, { ...options, all: true }, (error, found) => {
      if (error) return done(error, []);
      const permitted = found.filter(({ address }) => this.permits(address));
      const [first] = permitted;
      if (!first) return done(refusalOf(host), []);
      return options.all ? done(null, permitted) : done(null, first.address, first.family);
    });
}

const refusalOf = (host: string): Error =>
  invalid(`${host} is a private address, which webhooks reach only if the hub's PROMPTPACK_WEBHOOK_ALLOW lists it.`);
