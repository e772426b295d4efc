import type { estypes } from '@elastic/elasticsearch';
import { MoodwireError } from '../../errors.ts';
import { checkFormat } from '../format.ts';
import { FIRST_LANGUAGES, IS_POST, POSTS_MAPPING } from './mapping.ts';
import { refusalOf, type Server } from './server.ts';

const INDEX_SETTINGS = {
  // Set explicitly, or an index that nobody has searched for 30 seconds stops refreshing.
  refresh_interval: '1s',
  auto_expand_replicas: '0-1',
};

function aliasesOf({ names }: Server): Record<string, estypes.IndicesAlias> {
  const languages = FIRST_LANGUAGES.map((lang) => [names.language(lang), { filter: { term: { lang } } }]);
  return { [names.write]: {}, [names.posts]: { filter: IS_POST }, ...Object.fromEntries(languages) };
}

/** Throws unless the index is there and is one that this release can use. Gives the names of its aliases. */
export async function checkIndex(server: Server): Promise<string[]> {
  const { index } = server.names;
  const [{ mappings, aliases }] = Object.values(await server.ask((client) => client.indices.get({ index })));
  const where = `The index ${index} in ${server.title}`;
  checkFormat(mappings?._meta?.moodwireFormat, where);
  for (const [field, { type }] of Object.entries(POSTS_MAPPING.properties)) {
    if (mappings?.properties?.[field]?.type === type) continue;
    const advice = 'Delete the index, then run "moodwire setup" and "moodwire replay"';
    throw new MoodwireError('bad_input', `${where} does not map ${field} as ${type}. ${advice}.`);
  }
  return Object.keys(aliases ?? {});
}

/** Safe to repeat, and to run from several processes at once. Gives the names of the aliases. */
export async function prepareIndex(server: Server): Promise<string[]> {
  const { index } = server.names;
  const aliases = aliasesOf(server);
  const present = await checkIndex(server).catch(async (error) => {
    if (refusalOf(error)?.type !== 'index_not_found_exception') throw error;
    await server
      .ask((client) => client.indices.create({ index, settings: INDEX_SETTINGS, mappings: POSTS_MAPPING, aliases }))
      .catch(async (failure) => {
        if (refusalOf(failure)?.type !== 'resource_already_exists_exception') throw failure;
        await server.ask((client) => client.cluster.health({ index, wait_for_active_shards: 1 }));
      });
    return checkIndex(server);
  });
  // An index restored from a snapshot may lack them.
  for (const [name, { filter }] of Object.entries(aliases)) {
    if (!present.includes(name)) await server.ask((client) => client.indices.putAlias({ index, name, filter }));
  }
  return present;
}

/** An alias is a convenience, so a key that may write but not manage the index is no failure. */
export async function addLanguageAlias(server: Server, lang: string): Promise<void> {
  const alias = { index: server.names.index, name: server.names.language(lang), filter: { term: { lang } } };
  await server
    .ask((client) => client.indices.putAlias(alias))
    .catch((error) => {
      if (refusalOf(error)?.type !== 'security_exception') throw error;
    });
}
