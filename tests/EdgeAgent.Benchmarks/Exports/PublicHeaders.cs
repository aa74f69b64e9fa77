namespace EdgeAgent.Benchmarks.Exports;

/// <summary>The column titles of public data sets, over made-up values of the usual size. The roles are model-labelled, from each set's description.</summary>
/// <param name="Source">Whose titles they are.</param>
/// <param name="Columns">Each as title=value, or title=value+swing for one that moves so far with the load.</param>
/// <param name="Exchangers">Each as role=title; a | parts titles that serve equally. The first is needed, and the others may be proposed. None if the set has no whole exchanger.</param>
internal sealed record PublicHeader(string Source, string Columns, params string[] Exchangers)
{
    public string Csv()
    {
        var (columns, dice) = (Columns.Split(',').Select(column => column.Split('=')).ToList(), new Dice(1));
        string Cell(string given, double load) => given.Split('+').Select(double.Parse).ToArray() is [var value, var swing]
            ? $"{value + swing * load + dice.Normal(0.03 * Math.Abs(swing) + 0.001 * Math.Min(Math.Abs(value), 50)):0.####}" : given;
        return $"time,{string.Join(',', columns.Select(column => column[0]))}\n" + string.Concat(Enumerable.Range(0, 400).Select(hour =>
            $"{new DateTime(2025, 1, 20).AddHours(hour):s},{string.Join(',', columns.Select(column => Cell(column[1], 0.6 * Math.Sin(hour / 3.8) + 0.4 * Math.Sin(hour / 31.0))))}\n"));
    }

    /// <summary>Right if the needed exchanger is proposed as sure with all its temperatures; wrong if a sure one has any column in a wrong role.</summary>
    public (bool IsRight, bool IsWrong, string Proposed) Judge()
    {
        var sure = ProposalBenchmark.Propose(Csv()).FindAll(exchanger => exchanger.IsSure);
        var truths = Exchangers.Select(roles => roles.Split(',').Select(role => role.Split('=')).ToDictionary(role => Signals.Named(role[0])!.Value, role => role[1].Split('|'))).ToList();
        var matches = sure.ConvertAll(exchanger => truths.FindIndex(truth => exchanger.Signals.TrueForAll(line => truth.GetValueOrDefault(line.Signal, []).Contains(line.Trace.Column.Title))));
        return (!matches.Contains(-1) && (truths.Count == 0 || matches.Contains(0)), matches.Contains(-1),
            string.Join("; ", sure.Select(exchanger => string.Join(", ", exchanger.Signals.Select(line => $"{line.Signal.Name()} {line.Trace.Column.Title}")))));
    }
}

internal static class PublicHeaders
{
    public static PublicHeader[] All { get; } =
    [
        new("ASHRAE RP-1043, a chiller",
            "TWE_set=45,TEI=53+3,TWEI=53.1+3,TEO=45+0.2,TWEO=45.1+0.2,TCI=75+2,TWCI=75.1+2,TCO=82.5+4.8,TWCO=82.6+4.8,TSI=66+-1,TSO=71+1,TBI=58+4,TBO=53+3,Cond Tons=84+31,"
            + "Evap Tons=72+27,kW=55+15,COP=4.5+0.5,FWC=270+0.5,FWE=216+0.4,TEA=5+1.8,TCA=4+1.5,TRE=40+-1.6,PRE=35+-1.4,TRC=86.5+6.3,PRC=98+12,TRC_sub=6+2,T_suc=43+-1,"
            + "Tsh_suc=3+0.6,TR_dis=118+4,Tsh_dis=31+-2,P_lift=63+13,Amps=78+20,RLA%=62+16,TO_sump=122+3,TO_feed=115+2,PO_feed=150+10,PO_net=115+11,TWCD=7.5+2.8,TWED=8+2.8",
            "cold_in=TCI|TWCI,cold_out=TCO|TWCO,hot_in=TRC,hot_pressure=PRC,cold_flow=FWC,duty=Cond Tons",
            "hot_in=TEI|TWEI,hot_out=TEO|TWEO,cold_out=TRE,cold_pressure=PRE,hot_flow=FWE,duty=Evap Tons"),
        new("PreDist, a substation without a secondary return",
            "outdoor_temperature=5+-8,s_hc1_supply_temperature=58+9,s_hc1_supply_temperature_setpoint=58+9,p_hc1_return_temperature=44+5,p_net_meter_heat_power=60+25,"
            + "p_net_meter_flow=1200+350,p_net_supply_temperature=92+12,p_net_return_temperature=47+5,s_dhw_supply_temperature=60+0.5,s_dhw_upper_storage_temperature=61+0.6,"
            + "s_dhw_lower_storage_temperature=50+-2,p_dhw_return_temperature=54+1"),
        new("LBNL's chiller plant, without refrigerant temperatures",
            "CHL_SW_TEMP_1=44+0.3,CHL_RW_TEMP_1=52+3,CHL_SWCD_TEMP_1=86+7,CHL_RWCD_TEMP_1=78+4,CWL_SEC_SW_TEMP=44.5+0.3,CWL_SEC_RW_TEMP=55+2,CT_SW_TEMP_1=77.5+4,CT_RW_TEMP_1=86+7,"
            + "OA_TEMP=78+10,OA_TEMP_WB=68+5,CHL_POW_1=180+70,CT_POW_1=15+6,CHL_CW_FLOW_1=900+2,CHL_CD_FLOW_1=1100+2,CWL_SEC_DP=960+5,CHL_STA_1=1"),
        new("Vanderbilt's Engineering Science Building, a chiller's water",
            "PowChi=210000+80000,TempCondIn=298+2,TempCondOut=302+3.5,PerFreqFanA=0.7+0.2,PerFreqFanB=0.7+0.2,TempEvapIn=284+1.5,TempEvapOut=279+0.2,PowChiP=15000+3000,"
            + "PowConP=22000+100,FlowEvap=0.06+0.01,TempAmbient=298+6,PerHumidity=0.6+-0.15,TempWetbulb=293+3,PerChiLoad=0.5+0.2"),
        new("A superheater's training data, flue gas against steam",
            "m_FG=480+40,m_St=210+16,T_FG_in=900+15,T_St_in=450+4,P_FG_in=1+0.002,P_St_in=170+3,T_St_out=540+7,T_FG_out=790+12",
            "hot_in=T_FG_in,hot_out=T_FG_out,cold_in=T_St_in,cold_out=T_St_out,hot_flow=m_FG,cold_flow=m_St"),
    ];
}
