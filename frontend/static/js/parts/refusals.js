/**
 * What a system has that a formulation of the searches, or a kind of study, does not take. Empty if it takes it all.
 * @param {Api<"SystemOut">} system
 * @param {Api<"RunOut">["formulation"] | Api<"StudyOut">["kind"]} name
 */
export function notTaken({ refusals }, name) {
  const message = refusals[name];
  return message ? (/does not take (.+?) yet/.exec(message)?.[1] ?? "this kind of system") : "";
}
