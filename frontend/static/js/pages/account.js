import { get, post, send } from "../api.js";
import { fill, h, own } from "../dom.js";
import { moment, words } from "../format.js";
import { ask, button, field, form, passwordInput } from "../parts/forms.js";
import { heading } from "../parts/heading.js";
import { notice } from "../parts/notices.js";
import { table } from "../parts/table.js";
import { user } from "../user.js";

/** @type {Page} */
export async function accountPage() {
  const signOut = () => post("/auth/sign-out").then(() => location.assign("/sign-in"));
  return {
    title: "Your account",
    content: [
      heading(own(user.name ?? ""), words(user.role), button("Sign out", signOut)),
      h("div", { class: "columns" }, await tokenCard(), passwordCard()),
    ],
  };
}

async function tokenCard() {
  const [list, fresh] = [h("div"), h("div", { role: "status" })];
  const name = h("input", { required: true, maxlength: 200 });

  async function refresh() {
    /** @type {Api<"Page_TokenOut_">} */
    const { items } = await get("/tokens?limit=500");
    const rows = items.map((token) => [
      own(token.name),
      moment(token.created_at),
      button("Revoke", () => revoke(token)),
    ]);
    fill(list, rows.length > 0 && table("Tokens", ["Token", "Made", "Actions"], rows));
  }

  /** @param {Api<"TokenOut">} token */
  function revoke(token) {
    const act = () =>
      send("DELETE", `/tokens/${token.id}`)
        .then(() => fill(fresh))
        .then(refresh);
    ask(["Revoke ", own(token.name), "?"], "Revoke token", act, h("p", {}, "Scripts that use it will be refused."));
  }

  async function add() {
    const { token } = await post("/tokens", { name: name.value });
    fill(fresh, notice("good", "Copy it now, as it is not shown again: ", h("span", { class: "secret" }, token)));
    name.value = "";
    await refresh();
  }

  await refresh();
  return h(
    "section",
    { class: "card stack" },
    h("h2", {}, "Tokens for scripts"),
    h("p", { class: "muted" }, "A script sends its token as “Authorization: Bearer …”, and can do all that you can."),
    list,
    fresh,
    form("Make a token", add, field("What it is for", name)),
  );
}

function passwordCard() {
  const [current, next] = [passwordInput("current-password"), passwordInput("new-password")];
  const done = h("div", { role: "status" });
  async function change() {
    fill(done);
    await post("/auth/password", { current_password: current.value, password: next.value });
    current.value = next.value = "";
    fill(done, notice("good", "The password is changed, and your other browsers are signed out."));
  }
  const fields = [field("Current password", current), field("New password", next, "At least 8 characters.")];
  return h("section", { class: "card stack" }, h("h2", {}, "Password"), form("Change password", change, fields, done));
}
