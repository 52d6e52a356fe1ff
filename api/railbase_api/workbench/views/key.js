// Asks for the API key, and then goes on to the view that was wanted.
import { currentAddress, remember, startAddress } from "../core/addresses.js";
import { storedKey, storeKey } from "../core/api.js";
import { el, fill } from "../core/dom.js";
import { _ } from "../core/i18n.js";
import { pageHeading } from "../parts/blocks.js";
import { field, form } from "../parts/controls.js";
import { note, problemMessage } from "../parts/messages.js";

export function keyView(page, { problem }) {
  const key = el("input", { type: "password", autocomplete: "off", placeholder: "rbk_…" });
  const use = () => {
    storeKey(key.value.trim());
    if (currentAddress().steps[0] === "key") remember(startAddress());
    location.reload(); // what the page holds for one key, another may not see
  };
  const entry = form(
    "form.card.narrow",
    use,
    problem && storedKey() && problemMessage(problem),
    field(_("API key"), key),
    note(_("This service needs a key, which its operator makes. It is kept in this tab only.")),
    el("div.actions", el("button.primary", _("Use key"))),
  );
  fill(page, pageHeading(_("Enter your API key")), entry);
  key.focus();
}
