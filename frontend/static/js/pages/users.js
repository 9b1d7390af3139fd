import { get, post, send } from "../api.js";
import { h, own } from "../dom.js";
import { moment, words } from "../format.js";
import { ask, button, field, passwordInput, select } from "../parts/forms.js";
import { heading } from "../parts/heading.js";
import { pager, slice, table } from "../parts/table.js";
import { show } from "../router.js";
import { ROLES } from "../user.js";

const ROLE_HELP = "Viewers read. Engineers also edit systems and start runs. Admins also manage datasets and users.";

/** @type {Page} */
export async function usersPage({ query, signal }) {
  /** @type {Api<"Page_UserOut_">} */
  const page = await get(`/users?${slice(query)}`, signal);
  const rows = page.items.map((user) => [
    own(user.name),
    words(user.role),
    moment(user.created_at),
    h(
      "div",
      { class: "row" },
      button("Change", () => change(user)),
      button("Remove", () => remove(user)),
    ),
  ]);
  const list = page.total
    ? table("Users", ["Name", "Role", "Added", "Actions"], rows)
    : h(
        "p",
        {},
        "There are no accounts, so this server answers only this machine. To share it, add an admin. From then on everybody signs in, you too.",
      );
  return {
    title: "Users",
    content: [
      heading(
        "Users",
        ROLE_HELP,
        button("Add a user", () => add(page.total === 0)),
      ),
      h("div", { class: "card" }, list),
      pager(page),
    ],
  };
}

/** @param {string} chosen */
function roleSelect(chosen) {
  return select(
    ROLES.map((role) => [role, words(role)]),
    chosen,
  );
}

/** @param {boolean} first */
function add(first) {
  const name = h("input", { required: true, autocomplete: "off" });
  const [role, password] = [roleSelect(first ? "admin" : "engineer"), passwordInput("new-password")];
  async function act() {
    await post("/users", { name: name.value, role: role.value, password: password.value });
    if (first) location.assign("/sign-in?next=/users");
    else await show();
  }
  ask(
    "Add a user",
    "Add",
    act,
    field("Name", name),
    field("Role", role),
    field("Password", password, "At least 8 characters."),
  );
}

/** @param {Api<"UserOut">} user */
function change(user) {
  const [role, password] = [roleSelect(user.role), passwordInput("new-password")];
  password.required = false;
  const act = () =>
    send("PATCH", `/users/${user.id}`, { role: role.value, password: password.value || null }).then(show);
  ask(
    own(user.name),
    "Save",
    act,
    field("Role", role),
    field("New password", password, "If empty, it stays as it is."),
  );
}

/** @param {Api<"UserOut">} user */
function remove(user) {
  const act = () => send("DELETE", `/users/${user.id}`).then(show);
  ask(["Remove ", own(user.name), "?"], "Remove user", act, h("p", {}, "Their tokens stop working. Their runs stay."));
}
