%% The Diameter side of pcrf.py. OTP's stack checks each message that comes, and
%% this prints it as a line of JSON. What goes out is read from standard input:
%%   reply ID AVPS, or call COMMAND AVPS, with the AVPs in hex.
-module(pcrf).
-export([main/1, peer_up/3, peer_down/3, pick_peer/4, prepare_request/3, prepare_retransmit/3,
         handle_answer/4, handle_error/4, handle_request/3]).
-include_lib("diameter/include/diameter.hrl").

-define(RX, 16777236).

main([Port, Announced]) ->
    ok = diameter:start(),
    ok = diameter:start_service(pcrf, [
        {'Origin-Host', "localhost"}, {'Origin-Realm', "example.org"}, {'Vendor-Id', 10415},
        {'Product-Name', "pcrf"}, {decode_format, map}, {string_decode, false},
        {application, [{alias, base}, {dictionary, diameter_gen_base_rfc6733}, {module, ?MODULE}]},
        {application, [{alias, rx}, {dictionary, rx}, {module, ?MODULE}, {answer_errors, callback},
                       {request_errors, callback}]} | announce(Announced)]),
    {ok, _} = diameter:add_transport(pcrf, {listen, [
        {transport_module, diameter_tcp}, {watchdog_config, [{okay, 0}]},
        {transport_config, [{reuseaddr, true}, {nodelay, true}, {ip, {127, 0, 0, 1}}, {port, list_to_integer(Port)}]}]}),
    print(#{name => started}),
    obey().

announce("plain") -> [{'Auth-Application-Id', [?RX]}];
announce("vendor") -> [{'Vendor-Specific-Application-Id', [[{'Vendor-Id', 10415}, {'Auth-Application-Id', [?RX]}]]}].

obey() ->
    case io:get_line("") of
        eof -> halt();
        Line ->
            [Verb, Subject, Hex] = string:lexemes(Line, " \n"),
            obey(Verb, Subject, avps(binary:decode_hex(list_to_binary(Hex)))),
            obey()
    end.

avps(<<>>) -> [];
avps(<<Code:32, HasVendor:1, Mandatory:1, _:6, Length:24, Rest/binary>>) ->
    <<Vendor:(32 * HasVendor), Data:(Length - 8 - 4 * HasVendor)/binary, _:(-Length band 3)/binary, More/binary>> = Rest,
    [#diameter_avp{code = Code, is_mandatory = Mandatory == 1, data = Data,
                   vendor_id = case HasVendor of 1 -> Vendor; 0 -> undefined end} | avps(More)].

obey("reply", Id, Avps) ->
    list_to_pid(Id) ! Avps;
obey("call", Command, Avps) ->
    Header = #diameter_header{version = 1, cmd_code = list_to_integer(Command), application_id = ?RX,
                              is_request = true, is_proxiable = true, is_error = false, is_retransmitted = false},
    diameter:call(pcrf, rx, [Header | Avps], [detach]).

peer_up(_, _, State) -> print(#{name => up}), State.
peer_down(_, _, State) -> print(#{name => down}), State.
pick_peer([Peer | _], _, _, _) -> {ok, Peer}.
prepare_request(Packet, _, _) -> {send, Packet}.
prepare_retransmit(_, _, _) -> discard.
handle_answer(Packet, _, _, _) -> print(describe(Packet)).
handle_error(Reason, _, _, _) -> print(#{name => error, errors => [Reason]}).

handle_request(#diameter_packet{header = Header} = Packet, _, _) ->
    print((describe(Packet))#{id => list_to_binary(pid_to_list(self()))}),
    receive Avps -> {reply, [Header#diameter_header{is_request = false} | Avps]} end.

describe(#diameter_packet{msg = [Name | Avps], errors = Errors, header = Header}) ->
    #{name => Name, avps => Avps, errors => Errors, application => Header#diameter_header.application_id}.

print(Term) -> io:put_chars([json(Term), $\n]).

json(Map) when is_map(Map) -> [${, lists:join($,, [[json(K), $:, json(V)] || {K, V} <- maps:to_list(Map)]), $}];
json(List) when is_list(List) -> [$[, lists:join($,, [json(Item) || Item <- List]), $]];
json(Number) when is_integer(Number) -> integer_to_list(Number);
json(Bytes) when is_binary(Bytes) -> [$", [escape(Byte) || <<Byte>> <= Bytes], $"];
json(Name) when is_atom(Name) -> json(atom_to_binary(Name));
json(Other) -> json(list_to_binary(io_lib:format("~w", [Other]))).

escape(Byte) when Byte >= 32, Byte < 127, Byte /= $", Byte /= $\\ -> Byte;
escape(Byte) -> io_lib:format("\\u~4.16.0b", [Byte]).
