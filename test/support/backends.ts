import { execFile, execFileSync } from "node:child_process";
import { chownSync, mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { AwsClient } from "aws4fetch";
import pg from "pg";
import { freePorts, PROGRAMS, reach, startProgram } from "./programs.js";
import { onSmallDisk } from "./small-disk.js";

export const hasPostgres = PROGRAMS.PostgreSQL !== undefined;
export const hasPgBouncer = hasPostgres && PROGRAMS.PgBouncer !== undefined;
export const hasS3 = PROGRAMS.SeaweedFS !== undefined;

export const freePort = async () => (await freePorts(1))[0];

const run = promisify(execFile);
const remove = (folder) => rmSync(folder, { recursive: true, force: true });

/** A folder, and the options to run a program in it. PostgreSQL and PgBouncer refuse to run as root. */
function workplace(name) {
  const cwd = mkdtempSync(join(tmpdir(), `promptpack-${name}-`));
  if (process.getuid?.() !== 0) return { cwd };
  const [uid, gid] = ["-u", "-g"].map((flag) => Number(execFileSync("id", [flag, "nobody"])));
  chownSync(cwd, uid, gid);
  return { cwd, uid, gid };
}

export async function query(url, text) {
  const client = new pg.Client(url);
  await client.connect();
  return (await client.query(text).finally(() => client.end())).rows;
}

/**
 * A PostgreSQL server. `url` is its first database, and `newDatabase()` gives the URL of an empty one.
 * With `tls`, it has a self-signed certificate. With `smallDisk`, the tables of its first database are on a disk of 2 MB.
 */
export async function startPostgres({ tls = false, smallDisk = false } = {}) {
  const place = workplace("pg");
  const bin = dirname(realpathSync(PROGRAMS.PostgreSQL));
  const port = await freePort();
  const urlOf = (name) => `postgres://postgres:test@127.0.0.1:${port}/${name}`;
  writeFileSync(join(place.cwd, "password"), "test");
  const init = "-D data -U postgres --pwfile=password --auth=scram-sha-256 --encoding=UTF8 --locale=C --no-sync";
  await run(join(bin, "initdb"), init.split(" "), place);
  const certificate = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -keyout data/server.key -out data/server.crt";
  if (tls) await run("openssl", certificate.split(" "), place);
  const settings = [
    "listen_addresses=127.0.0.1",
    `port=${port}`,
    "unix_socket_directories=",
    "fsync=off",
    `ssl=${tls}`,
  ];
  const disk = join(place.cwd, "small");
  mkdirSync(disk);
  // Whoever mounts the disk is root in that namespace, so a second one makes an ordinary user of it again.
  const wrapper = smallDisk ? [...onSmallDisk(disk), "unshare", "--map-user=1000", "--map-group=1000"] : [];
  const [command, ...args] = [...wrapper, join(bin, "postgres"), "-D", "data"];
  const start = () =>
    startProgram(command, [...args, ...settings.flatMap((setting) => ["-c", setting])], {
      ...place,
      signal: "SIGINT",
      isReady: () => query(urlOf("postgres"), "select 1"),
    });
  let halt = await start();
  if (smallDisk) {
    await query(urlOf("postgres"), `create tablespace small location '${disk}'`);
    await query(urlOf("postgres"), "alter database postgres set default_tablespace = small");
  }
  let count = 0;
  return {
    url: urlOf("postgres"),
    async newDatabase(options = "") {
      const name = `hub_${++count}`;
      await query(urlOf("postgres"), `create database ${name} ${options}`);
      return urlOf(name);
    },
    async whileStopped(work) {
      await halt();
      await work().finally(async () => (halt = await start()));
    },
    async stop() {
      await halt();
      remove(place.cwd);
    },
  };
}

/** PgBouncer before the database at `url`, with its default settings but for the pool's mode. */
export async function startPgBouncer(url, mode) {
  const place = workplace("pgbouncer");
  const port = await freePort();
  const settings = `[databases]
* = host=127.0.0.1 port=${new URL(url).port}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_file = users.txt
pool_mode = ${mode}
`;
  writeFileSync(join(place.cwd, "pgbouncer.ini"), settings);
  writeFileSync(join(place.cwd, "users.txt"), '"postgres" "test"\n');
  const halt = await startProgram(PROGRAMS.PgBouncer, ["pgbouncer.ini"], { ...place, isReady: () => reach(port) });
  return { url: Object.assign(new URL(url), { port }).href, stop: () => halt().then(() => remove(place.cwd)) };
}

/** SeaweedFS, with one identity, so that it checks the signature of each request. */
export async function startS3() {
  const cwd = mkdtempSync(join(tmpdir(), "promptpack-s3-"));
  const names = ["s3", "master", "volume", "filer"].flatMap((part) => [`${part}.port`, `${part}.port.grpc`]);
  const ports = await freePorts(names.length);
  const s3 = {
    endpoint: `http://127.0.0.1:${ports[0]}`,
    bucket: "prompts",
    accessKeyId: "hub",
    secretAccessKey: "test",
  };
  const credentials = [{ accessKey: s3.accessKeyId, secretKey: s3.secretAccessKey }];
  const identities = [{ name: "hub", credentials, actions: ["Admin", "Read", "Write", "List"] }];
  writeFileSync(join(cwd, "s3.json"), JSON.stringify({ identities }));
  const client = new AwsClient({ ...s3, service: "s3", region: "us-east-1", retries: 0 });
  const send = (path, init?) => client.fetch(`${s3.endpoint}/${path}`, init);
  const args = [
    ..."server -dir=. -ip=127.0.0.1 -ip.bind=127.0.0.1 -s3 -s3.config=s3.json -s3.port.iceberg=0".split(" "),
    ..."-master.telemetry=false -master.peers=none -master.volumeSizeLimitMB=1000".split(" "),
    ..."-volume.max=100 -volume.minFreeSpace=0".split(" "),
    ...names.map((name, index) => `-${name}=${ports[index]}`),
  ];
  const halt = await startProgram(PROGRAMS.SeaweedFS, args, {
    cwd,
    env: { ...process.env, WEED_MASTER_VOLUME_GROWTH_COPY_1: "1" },
    async isReady() {
      await (await send(s3.bucket, { method: "PUT" })).text();
      // After its first write, SeaweedFS 4.18 holds back all others until it has run for 15 seconds.
      for (const key of ["first", "second"]) {
        const response = await send(`${s3.bucket}/${key}`, { method: "PUT", body: "x" });
        if (!response.ok) throw new Error(await response.text());
      }
    },
  });
  async function stop() {
    await halt();
    remove(cwd);
    // It makes a socket there for each of its ports, whatever it is told.
    const isOwn = (name) => /^seaweedfs-/.test(name) && ports.some((port) => name.endsWith(`-${port}.sock`));
    for (const name of readdirSync("/tmp").filter(isOwn)) remove(join("/tmp", name));
  }
  return { s3, send, stop };
}
