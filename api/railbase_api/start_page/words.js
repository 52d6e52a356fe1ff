// The page's words, in English and Chinese.
const PHRASES = {
  tagline: ["Which reserve bases to build, and when", "物资储备基地：建哪些，何时建"],
  other_language: ["中文", "English"],
  key: ["API key", "API 密钥"],
  use_key: ["Use key", "使用密钥"],
  key_note: ["This service needs a key. It is kept in this tab only.", "本服务需要密钥。密钥只保存在当前标签页中。"],
  need_key: ["Enter your API key first.", "请先输入 API 密钥。"],
  bad_key: ["The API key is unknown or revoked.", "API 密钥无效或已被撤销。"],
  unreachable: ["The service does not answer. Jobs that it accepted are not lost.", "服务没有响应。已受理的任务不会丢失。"],
  data: ["1. Data", "1. 数据"],
  example: ["The example", "示例"],
  example_note: ["A generated mountain corridor, the size of a real project", "一条生成的山区铁路走廊，规模与实际工程相当"],
  own_file: ["Your own file", "上传文件"],
  own_file_note: ["An Excel workbook, a zip of CSV files, or JSON", "Excel 工作簿、CSV 压缩包或 JSON"],
  templates: ["Download a template:", "下载模板："],
  template: ["with paths", "按路径填写"],
  road_template: ["with a road network", "按路网填写"],
  no_file: ["Choose a file, or pick the example.", "请选择文件，或使用示例。"],
  unreadable: ["The file has changed or cannot be read. Choose it again.", "文件已更改或无法读取，请重新选择。"],
  checking: ["Checking…", "正在检查…"],
  counts: ["stages {stages}, bases {bases}, sites {sites}, paths {paths}", "{stages} 个阶段，{bases} 个基地，{sites} 个施工点，{paths} 条路径"],
  refused: ["Please mend this and try again", "请修正以下问题后重试"],
  warnings: ["Check before deciding", "决策前请核对"],
  more: ["And {count} more.", "另有 {count} 条。"],
  model: ["2. Model", "2. 模型"],
  robust: ["Robust", "鲁棒模型"],
  robust_note: ["Roads can close, and demand can rise", "道路可能中断，需求可能上升"],
  stochastic: ["Stochastic", "随机模型"],
  stochastic_note: ["Roads can close, and demand is as forecast", "道路可能中断，需求等于预测值"],
  deterministic: ["Deterministic", "确定性模型"],
  deterministic_note: ["Nothing goes wrong", "道路畅通，需求等于预测值"],
  theta: ["Theta (θ)", "不确定预算 θ"],
  theta_note: ["Share of the sites that may peak at once", "可同时达到需求峰值的施工点比例"],
  time_limit: ["Time limit in seconds", "时限（秒）"],
  time_limit_note: ["After it you get the best plan so far", "到时给出当前最好的方案"],
  solve: ["Solve", "求解"],
  compare: ["Compare models and thetas", "对比各模型与 θ"],
  progress: ["Progress", "进度"],
  idle: ["Start a solve, or choose a recent job.", "开始求解，或选择一个近期任务。"],
  lower_bound: ["Lower bound", "下界"],
  upper_bound: ["Upper bound", "上界"],
  gap: ["Gap", "差距"],
  bounds: ["Bounds by iteration", "各次迭代的上下界"],
  bounds_note: ["The best plan's cost lies between the bounds. They close with each iteration.", "最优方案的成本位于上下界之间，两者随迭代逐步靠拢。"],
  iteration: ["iteration {iteration}", "第 {iteration} 次迭代"],
  seconds: ["{seconds} s", "{seconds} 秒"],
  best_so_far: ["Best plan so far: bases by opening stage", "当前最好的方案：各阶段启用的基地"],
  plan: ["The plan, costing {cost}: bases by opening stage", "方案成本 {cost}，各阶段启用的基地如下"],
  advised: ["Recommended, θ {theta}: bases by opening stage", "建议取 θ = {theta}，各阶段启用的基地如下"],
  no_bases: ["No base.", "没有基地。"],
  cancel: ["Cancel", "取消"],
  open_report: ["Open report", "打开报告"],
  making_report: ["Making the report…", "正在生成报告…"],
  save_report: ["Save as HTML", "保存为 HTML"],
  workbook: ["Download workbook", "下载工作簿"],
  recent: ["Recent jobs", "近期任务"],
  no_jobs: ["None yet.", "暂无。"],
  evaluate: ["Evaluation", "方案评估"],
  study: ["Study", "对比研究"],
  queued: ["Queued", "排队中"],
  running: ["Running", "运行中"],
  stopping: ["Stopping", "正在停止"],
  done: ["Done", "已完成"],
  failed: ["Failed", "失败"],
  cancelled: ["Cancelled", "已取消"],
  optimal: ["Proven optimal", "已证明最优"],
  optimal_on_scenarios: ["Optimal on the scenarios planned on", "在所用情景下最优"],
  optimal_if_calm: ["Optimal only if nothing goes wrong", "仅在无中断、无波动时最优"],
  within_gap: ["Within the gap asked for", "已达到要求的差距"],
  time_ran_out: ["Not proven optimal: time ran out", "未证明最优：已达时限"],
  cost_off: ["The stated cost is not reliable", "所列成本不可靠"],
};

export function language() {
  return localStorage.getItem("railbase-language") ?? (navigator.language.startsWith("zh") ? "zh" : "en");
}

export function words(key, values = {}) {
  return PHRASES[key][language() === "zh" ? 1 : 0].replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

export function translate() {
  document.documentElement.lang = language() === "zh" ? "zh-Hans" : "en";
  for (const node of document.querySelectorAll("[data-words]")) node.textContent = words(node.dataset.words);
  for (const node of document.querySelectorAll("[data-label]")) node.setAttribute("aria-label", words(node.dataset.label));
}

export function switchLanguage() {
  localStorage.setItem("railbase-language", language() === "zh" ? "en" : "zh");
  translate();
}
