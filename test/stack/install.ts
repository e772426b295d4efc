import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { copyFile, mkdir, mkdtemp, rename, rm, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const KAFKA_VERSION = '4.1.2';
export const ELASTICSEARCH_VERSION = '8.19.20';
const FERRETDB_VERSION = '1.24.2';
const MONGO_JAVA_SERVER_VERSION = '1.47.0';

export const CACHE_FOLDER = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'moodwire');

export function missingTools(tools: string[]): string[] {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return tools.filter((tool) => !folders.some((folder) => existsSync(join(folder, tool))));
}

export function stackFile(name: string): string {
  return fileURLToPath(new URL(name, import.meta.url));
}

export async function runTool(command: string, args: string[], cwd: string): Promise<void> {
  try {
    // Without cgo, the Go build needs no C compiler.
    await promisify(execFile)(command, args, { cwd, env: { ...process.env, CGO_ENABLED: '0' }, maxBuffer: 64 << 20 });
  } catch (error) {
    // Maven reports its failures on standard output.
    const { message, stdout = '' } = error as Error & { stdout?: string };
    throw new Error(`${message}\n${stdout.slice(-2000)}`, { cause: error });
  }
}

/** Builds beside the final folder and renames, so an interrupted or concurrent install leaves no half-made copy. */
export async function cached(name: string, build: (folder: string) => Promise<void>): Promise<string> {
  const folder = join(CACHE_FOLDER, name);
  if (existsSync(folder)) return folder;

  console.error(`Installing ${name} in ${CACHE_FOLDER} (once)`);
  await mkdir(CACHE_FOLDER, { recursive: true });
  const draft = await mkdtemp(`${folder}.draft-`);
  try {
    await build(draft);
    await rename(draft, folder);
  } catch (error) {
    if (!existsSync(folder)) throw error;
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
  return folder;
}

async function fetchJars(folder: string, coordinates: string[]): Promise<void> {
  const dependencies = coordinates.map((coordinate) => {
    const [group, artifact, version] = coordinate.split(':');
    return `<dependency><groupId>${group}</groupId><artifactId>${artifact}</artifactId><version>${version}</version></dependency>`;
  });
  await writeFile(
    join(folder, 'pom.xml'),
    `<project><modelVersion>4.0.0</modelVersion><groupId>moodwire</groupId><artifactId>test-server</artifactId>
<version>1</version><dependencies>${dependencies.join('')}</dependencies></project>`,
  );
  const copy = ['dependency:copy-dependencies', '-DoutputDirectory=lib', '-DincludeScope=runtime'];
  await runTool('mvn', ['-q', '-B', ...copy], folder);
}

/** Returns the class path. */
export async function installKafka(): Promise<string> {
  const folder = await cached(`kafka-${KAFKA_VERSION}`, (draft) =>
    fetchJars(draft, [
      `org.apache.kafka:kafka_2.13:${KAFKA_VERSION}`,
      `org.apache.kafka:kafka-tools:${KAFKA_VERSION}`,
      'org.apache.logging.log4j:log4j-slf4j-impl:2.25.3',
    ]),
  );
  return join(folder, 'lib', '*');
}

/** Returns the class path. */
export async function installMongoJavaServer(): Promise<string> {
  const folder = await cached(`mongo-java-server-${MONGO_JAVA_SERVER_VERSION}`, (draft) =>
    fetchJars(draft, [`de.bwaldvogel:mongo-java-server-h2-backend:${MONGO_JAVA_SERVER_VERSION}`]),
  );
  return join(folder, 'lib', '*');
}

/** Returns the unpacked distribution. */
export async function installElasticsearch(): Promise<string> {
  const name = `elasticsearch-${ELASTICSEARCH_VERSION}`;
  const folder = await cached(name, async (draft) => {
    const artifact = `org.elasticsearch.distribution.integ-test-zip:elasticsearch:${ELASTICSEARCH_VERSION}:zip`;
    await runTool('mvn', ['-q', '-B', 'dependency:copy', `-Dartifact=${artifact}`, '-DoutputDirectory=.'], draft);
    await runTool('unzip', ['-q', `${name}.zip`], draft);
    await rm(join(draft, `${name}.zip`));
  });
  return join(folder, name);
}

/** Returns the program. */
export async function installFerretDb(): Promise<string> {
  const folder = await cached(`ferretdb-${FERRETDB_VERSION}`, async (draft) => {
    await copyFile(stackFile('ferretdb/main.go'), join(draft, 'main.go'));
    await runTool('go', ['mod', 'init', 'ferretdb'], draft);
    await runTool('go', ['get', `github.com/FerretDB/FerretDB/ferretdb@v${FERRETDB_VERSION}`], draft);
    await runTool('go', ['build', '-buildvcs=false', '-o', 'ferretdb', '.'], draft);
  });
  return join(folder, 'ferretdb');
}
