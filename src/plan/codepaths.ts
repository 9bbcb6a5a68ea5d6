import { groupBy } from '../base/group.ts';
import type { Project } from '../project/project.ts';
import type { Codepath, TestRef } from '../report/types.ts';
import { rateCodepath, type Evidence } from './rate.ts';
import { homeOfTests } from './suggest.ts';
import type { Plan } from './types.ts';

interface Measured {
  reach: Map<string, TestRef[]>;
  verdicts: Map<string, Evidence>;
}

/** A plan's paths as the report gives them. With no measurement, every rating is null. */
export function rateCodepaths(project: Project, plan: Plan, measured?: Measured): Codepath[] {
  return [...groupBy(plan.codepaths, ({ file }) => file)].flatMap(([file, paths]) => {
    const home = homeOfTests(
      project,
      file,
      paths.flatMap(({ probe }) => measured?.reach.get(probe) ?? []),
    );
    return paths.map(({ line, description, type, risk, riskReason, mutants, flow, suggestion, probe }) => {
      const tests = measured?.reach.get(probe);
      const rating = rateCodepath(
        tests,
        mutants.map((id) => measured?.verdicts.get(id)),
      );
      return {
        file,
        line,
        description,
        type,
        risk,
        riskReason,
        rating,
        tests: tests ?? [],
        mutants,
        ...(flow && { flow }),
        ...(suggestion && { suggestion: { ...suggestion, file: home } }),
      };
    });
  });
}
