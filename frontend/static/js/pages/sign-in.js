import { post } from "../api.js";
import { h } from "../dom.js";
import { field, form, passwordInput } from "../parts/forms.js";

/** @type {Page} */
export async function signInPage({ query }) {
  document.querySelector(".masthead nav")?.setAttribute("hidden", "");
  const name = h("input", { required: true, autocomplete: "username", autocapitalize: "none" });
  const password = passwordInput("current-password");

  async function signIn() {
    await post("/auth/sign-in", { name: name.value, password: password.value });
    const next = new URL(query.get("next") ?? "/", location.origin);
    location.replace(next.origin === location.origin ? next.href : "/");
  }

  const card = h(
    "section",
    { class: "card narrow stack" },
    h("h1", {}, "Sign in"),
    form("Sign in", signIn, field("Name", name), field("Password", password)),
    h("p", { class: "muted small" }, "An admin can give you an account, or a new password."),
  );
  return { title: "Sign in", content: [card] };
}
