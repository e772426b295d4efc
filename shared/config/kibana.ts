import { duration, text, url } from './parsers.ts';
import { type Settings, setting, toggle } from './setting.ts';

export const kibanaSettings = {
  kibanaUrl: setting(url('http', 'https'), {
    env: 'KIBANA_URL',
    secret: true,
    description: 'Kibana, with any base path or /s/space; it may hold user:password@',
  }),
  kibanaApiKey: setting(text, {
    env: 'KIBANA_API_KEY',
    placeholder: 'key',
    secret: true,
    description: 'Kibana API key, in its encoded form',
  }),
  kibanaPublicUrl: setting(url('http', 'https'), {
    env: 'KIBANA_PUBLIC_URL',
    description: 'The address of Kibana in the printed links, where browsers reach it under another',
  }),
  kibanaWait: setting(duration, {
    env: 'KIBANA_WAIT',
    default: '15s',
    description: 'How long to wait for a Kibana that is still starting',
  }),
  kibanaOverwrite: toggle({ description: "Replace Moodwire's objects in Kibana, and so discard any edits to them" }),
};

export type KibanaSettings = Settings<typeof kibanaSettings>;
