import { get, post } from "../api.js";
import { h, own } from "../dom.js";
import { dataChoice } from "../parts/data-choice.js";
import { form } from "../parts/forms.js";
import { heading } from "../parts/heading.js";
import { cautions } from "../parts/labels.js";
import { notTaken } from "../parts/refusals.js";
import { FORMS } from "../parts/study-forms.js";
import { KINDS, whyNoStudy } from "../parts/study-list.js";
import { navigate } from "../router.js";
import { may } from "../user.js";

/** @type {Page} */
export async function newStudyPage({ id, query, signal }) {
  const kind = /** @type {Api<"StudyOut">["kind"]} */ (query.get("kind"));
  if (!Object.hasOwn(KINDS, kind)) throw new Error("There is no such kind of study.");
  if (!may("engineer")) throw new Error("To start a study, ask an admin for the role of engineer.");
  const paths = [`/systems/${id}`, `/systems/${id}/case`, `/datasets?system_id=${id}&limit=500`];
  const [system, layout, datasets] = await Promise.all(paths.map((path) => get(path, signal)));
  if (notTaken(system, kind)) throw new Error(whyNoStudy([KINDS[kind].title], notTaken(system, kind)));
  const { action, content, order } = await FORMS[kind]({ system, layout, query, signal });
  const data = dataChoice(layout, datasets.items, query);

  async function submit() {
    const study = await post(`/studies/${kind}`, { system_id: system.id, ...data.selection(), ...(await order()) });
    await navigate(`/studies/${study.id}`);
  }

  const record = h(
    "details",
    { open: datasets.total > 0 || content.length === 0 },
    h("summary", {}, "The record to use"),
    data.element,
  );
  return {
    title: `${system.name}: ${KINDS[kind].title.toLowerCase()}`,
    content: [
      heading(
        [h("a", { href: `/systems/${id}` }, own(system.name)), `: ${KINDS[kind].title.toLowerCase()}`],
        KINDS[kind].question,
        cautions(system.sources),
      ),
      h("section", { class: "card" }, form(action, submit, ...content, record)),
    ],
  };
}
