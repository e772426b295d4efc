/**
 * From -4 to 4, for emoji and emoticons that `emoji-emotion` lacks or has at 0: it stops at faces and a few hearts, and
 * at Unicode 9. These valences are a language model's judgement of today's usage, and were not measured.
 */
const BY_VALENCE: [valence: number, symbols: string][] = [
  [-4, '🤬 🤮'],
  [-3, "😤 🤦 💢 🗑 :( :'( </3 >_<"],
  [-2, '😑 🤡 🥀 🥱 🥲 🙅 🫤 🫩 ❌ 🚫 ⛔ 🚩 📉 ⚰ ): -_- -.- ¬¬ :/ :c'],
  [-1, '🤨 🥴 🫠 🥶 😪 ⚠'],
  [1, '✅ 📈 🚀 🔥 🌞 ☀ 🌈 🌸 🌺 🌻 🌷 🍀 🎁 🎂 🤭 🫡 🤙 🤘 :p'],
  [2, '✨ ⭐ 🌟 💪 🏆 🥇 🥂 🍾 🎈 🌹 💐 🥹 🫂 🔝 ;) (: ^^ ^_^ ^.^ :* *-* *_*'],
  [3, '🎉 🎊 🫶 ♥ ♡ ❣ 🧡 🤍 🤎 🩷 🩵 💟 :) :D =) <3'],
  [4, '🥰 🤩 🥳'],
];

export const EMOJI_VALENCES = BY_VALENCE.flatMap(([valence, symbols]) =>
  symbols.split(' ').map((symbol) => [symbol, valence] as const),
);
