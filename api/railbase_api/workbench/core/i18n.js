// The page's words, from the service's one gettext catalogue. Changing the language loads the page again.
const STORED = "railbase-language";

export const language = localStorage.getItem(STORED) ?? (navigator.language.startsWith("zh") ? "zh" : "en");

async function loadMessages() {
  if (language !== "zh") return {};
  const reply = await fetch(new URL("../messages/zh.json", import.meta.url));
  return reply.json();
}

const messages = new Map(Object.entries(await loadMessages()));

const filled = (text, values) => text.replace(/\{(\w+)\}/g, (_field, name) => values[name]);

/** The message in the user's language, with its `{fields}` filled from `values`. */
export const _ = (message, values = {}) => filled(messages.get(message) ?? message, values);

/** For a short message whose translation depends on where it stands. */
export const pgettext = (context, message) => messages.get(`${context}\u0004${message}`) ?? message;

/** For a message about `count` things, which is also its field `{count}`. */
export function ngettext(singular, plural, count, values = {}) {
  const text = messages.get(singular) ?? (count === 1 ? singular : plural);
  return filled(text, { count: count.toLocaleString("en"), ...values });
}

export function switchLanguage() {
  localStorage.setItem(STORED, language === "zh" ? "en" : "zh");
  location.reload();
}
